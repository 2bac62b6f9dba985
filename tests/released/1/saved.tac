model "saved.kyx"

implyR(1);
auto

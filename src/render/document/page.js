const fold = open => () => document.querySelectorAll("details").forEach(part => { part.open = open; });
document.getElementById("expand").onclick = fold(true);
document.getElementById("collapse").onclick = fold(false);
document.getElementById("theme").onclick = () => {
  const style = document.documentElement.style;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
};

fn main() -> std::process::ExitCode {
    bridle::main()
}

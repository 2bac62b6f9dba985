//! `table` and `plot` on CSV as people save it.

use crate::common::{Run, bridle_in, entry, folder};

const DOUBLE: [&str; 2] = ["--let", "w=2*v"];

fn on_rows(rows: impl AsRef<[u8]>, arguments: &[&str]) -> Run {
    bridle_in(folder(&[("m.kyx", entry("speed", "v>0 -> v>=0").as_bytes()), ("r.csv", rows.as_ref())]), arguments)
}

fn table(rows: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    on_rows(rows, &[&["table", "m.kyx", "--rows", "r.csv", "--csv"], flags].concat())
}

#[test]
fn a_saved_file_gives_the_result_of_the_clean_one() {
    let clean = "case,v,w\na,1.5,3\nb,2,4\n";
    for rows in [
        "\u{FEFF}case;v\r\na;1,5\r\nb;2\r\n",
        "case\tv\ra\t1,5\rb\t2",
        "sep=|\ncase|v\na|1.5\nb|2\n",
        "Trials,,\n,,\n,case,v\n,a,1.5\n,,\n  \n,b,2\n",
        "Trials, March\ncase,v\na,\"1,5\"\nb,2\n",
        "Trials, March\nRun;12\n\ncase;v;\na;1,5;\nb;2\n",
        "# old,v\ncase,v\n# a,\"quote\na,1.5\n# in March, 2024\n# units,m/s\nb,2\n# the end",
        "\"case\", \"v\"\n\"a\", 1.5\n\"b\", 2\n",
    ] {
        let run = table(rows, &DOUBLE);
        assert_eq!(run.out, clean, "{rows:?}: {}", run.err);
    }
    let wide: Vec<_> = "\u{FEFF}case\tv\r\na\t1.5\r\nb\t2\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(table(wide, &DOUBLE).out, clean);
    assert_eq!(table("Trials\n\ncase;d\na;1,5\n", &[]).out, "case,d\na,1.5\n");
}

#[test]
fn no_row_vanishes() {
    for rows in [
        "case,v\n#1,1.5\n# 2,2\n",
        "#,v\n#1,1.5\n#2,2\n",
        "# v,d\n1.5,0\n2,0\n",
        "Title\nv\n1,5\n#remark\n2\n",
        "case;v;note;note\n\"a;\n#b\";15,0E−01;x;y\nc;2\n",
    ] {
        let run = table(rows, &["--let", "w=2*v", "--columns", "w"]);
        assert_eq!(run.out, "w\n3\n4\n", "{rows:?}: {}", run.err);
    }
}

#[test]
fn a_skipped_line_that_looks_like_a_row_is_named() {
    for (rows, warning) in [
        ("v\n1\n########\n3\n", "line 3 looks like a row"),
        ("n,v,note\na,1\n# 2,2\n", "line 3 looks like a row"),
        ("v,b\n30,1\n#N/A\n####,\n# 2,20,note\n10,1\n", "lines 3, 4, 5 look like rows"),
        ("n,v\na,30\nb,20\n\nn,v,b\nc,10,1\nd,5,1\n", "lines 2, 3 look like rows"),
        ("n;v\n# 1;n/a\nz;30\n", "line 2 looks like a row"),
        ("n,v\n# 1, 10\n# 2, 20\nz, 30\n", "lines 2, 3 look like rows"),
        ("n,V\na,1\nb,5\n\nn,v\nd,2\n", "lines 2, 3 look like rows"),
    ] {
        let run = table(rows, &DOUBLE);
        assert!(run.status == 0 && run.err.contains(warning), "{rows:?}: {}", run.err);
    }
    assert_eq!(
        table("March 3, 2024\n2024\n\nn,v\n# in March, 2024\n# units,m/s\n########\n# 3 runs\na,1\n", &DOUBLE).err,
        ""
    );
}

#[test]
fn a_fault_is_named_with_its_place() {
    for (rows, message) in [
        ("Title\n\ncase,v\n\"a\nb\",1\nc,n/a\n", "line 6, column 2 (`v`) of `r.csv`: `n/a` is not a number"),
        ("case,v\na,1\n#2,?\n", "line 3, column 2 (`v`) of `r.csv`: `?` is not a number"),
        ("v;n\n########;a\n2;b\n", "line 2, column 1 (`v`) of `r.csv`: `########` is not a number"),
        ("case,v\na,1\nb\n", "line 3, column 2 (`v`) of `r.csv`: the cell is empty"),
        ("case;v\na;1.234\nb;1,5\n", "write `1234` for thousands, or `1.2340` for a decimal"),
        ("case\tv\na\t1,234\n", "line 2, column 2 (`v`) of `r.csv`: `1,234` is ambiguous"),
        ("d;v\n1.234;1,5\n", "line 2, column 1 (`d`) of `r.csv`: `1.234` is ambiguous"),
        ("case;v\na;1.234,5\n", "`1.234,5` has a thousands separator"),
        ("case,v\na,1,5\n", "line 2, column 3 of `r.csv`: `5` lies beyond the header"),
        ("case,v\n\"a,1\nb,2\n\"c\",3\n", "line 2 of `r.csv` opens a quote"),
        ("v,v\n1,2\n", "two columns are called `v` in line 1"),
    ] {
        let run = table(rows, &DOUBLE);
        assert!(run.status == 2 && run.err.contains(message), "{rows:?}: {}", run.err);
    }
}

#[test]
fn what_is_written_reads_back_whole_and_holds_no_formula() {
    let written = table("case,v\n#1,1\n=A1,-2\n-x,3\n@y,4\n\" z\",5\n''=b,6\n'tis,7\n", &[]).out;
    assert_eq!(written, "case,v\n\"#1\",1\n'=A1,-2\n'-x,3\n'@y,4\n\" z\",5\n''=b,6\n'tis,7\n");
    assert_eq!(table(&written, &[]).out, written);
    assert!(on_rows(&written, &["table", "m.kyx", "--rows", "r.csv"]).out.contains("\n=A1 "));
    let sparse = table("v\n1\n2\n", &["--let", "a=v if v>1", "--let", "b=v if v>1", "--columns", "a,b"]).out;
    assert_eq!(sparse, "a,b\n\"\",\n2,2\n");
    assert_eq!(table(&sparse, &[]).out, sparse);
}

#[test]
fn a_plot_reads_the_same_files() {
    let plot = |rows: &str| on_rows(rows, &["plot", "r.csv", "--show", "x"]);
    let (clean, saved) = (plot("time,x\n0,1.5\n0.5,\n1,2\n"), plot("Run, first\ntime;x\n0;1,5\n0,5;\n;\n1;2\n"));
    assert_eq!((saved.status, saved.out), (0, clean.out));
    assert!(plot("time,x\n0,1\n1,high\n").err.contains("line 3, column 2 (`x`)"));
    let flags = ["plot", "r.csv", "--show", "Speed, km/h", "--against", "Ch1: V"];
    assert!(on_rows("Ch1: V;Speed, km/h\n0;1\n1;2\n", &flags).out.contains("• Speed, km/h"));
}

#[test]
fn a_plot_shows_tiny_values() {
    let folder = folder(&[("tiny.csv", b"time,x\n0,0\n1e-20,1e-30\n2e-20,4e-30\n")]);
    assert!(bridle_in(&folder, &["plot", "tiny.csv", "--show", "x"]).out.contains("4e-30"));
    assert_eq!(bridle_in(&folder, &["plot", "tiny.csv", "--show", "x", "--svg", "tiny.svg"]).status, 0);
    let picture = std::fs::read_to_string(folder.path().join("tiny.svg")).unwrap();
    assert!(picture.contains("\n3e-30\n") && picture.contains("\n1e-20\n"), "{picture}");
}

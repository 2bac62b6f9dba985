//! Quantifier elimination beside QEPCAD. Problems are in QEPCAD's syntax, with a variable order that suits it.

use crate::process::{BRIDLE, Tool};

struct Problem {
    name: &'static str,
    /// The free ones first.
    variables: &'static str,
    prefix: &'static str,
    matrix: &'static str,
    assumptions: &'static str,
}

const fn problem(
    name: &'static str,
    variables: &'static str,
    prefix: &'static str,
    matrix: &'static str,
    assumptions: &'static str,
) -> Problem {
    Problem { name, variables, prefix, matrix, assumptions }
}

const PROBLEMS: [Problem; 14] = [
    problem(
        "ETCS controllability",
        "b,d,v,e,p,t",
        "(A t)",
        r"[t >= 0 /\ v - b t >= 0 /\ 2 p + 2 v t - b t^2 >= 2 e] ==> v - b t <= d",
        r"v >= 0 /\ d >= 0 /\ b > 0 /\ p <= e",
    ),
    problem(
        "ETCS new authority",
        "b,c,d,f,e,v,p",
        "(A v)(A p)",
        r"[v^2 - c^2 <= 2 b (f - p) /\ v >= 0] ==> [v^2 - d^2 <= 2 b (e - p) /\ d >= 0]",
        r"c >= 0 /\ b > 0",
    ),
    problem(
        "ETCS braking point",
        "b,a,h,v,d,s,t,x",
        "(A t)(A x)",
        r"[x >= s /\ v^2 - d^2 <= 2 b x /\ t >= 0 /\ t <= h] ==> (v + a t)^2 - d^2 <= b (2 x - 2 v t - a t^2)",
        r"v >= 0 /\ d >= 0 /\ b > 0 /\ a > 0 /\ h > 0",
    ),
    problem(
        "disturbed controllability",
        "u,b,d,v,e,p,t",
        "(A t)",
        r"[t >= 0 /\ v + (u - b) t >= 0 /\ 2 p + 2 v t + (u - b) t^2 >= 2 e] ==> v + (u - b) t <= d",
        r"v >= 0 /\ d >= 0 /\ b > u /\ u >= 0 /\ p <= e",
    ),
    problem(
        "disturbed braking point",
        "u,b,a,h,v,d,s,t,x",
        "(A t)(A x)",
        r"[x >= s /\ v^2 - d^2 <= 2 (b - u) x /\ t >= 0 /\ t <= h] ==> (v + (a + u) t)^2 - d^2 <= (b - u) (2 x - 2 v t - (a + u) t^2)",
        r"v >= 0 /\ d >= 0 /\ b > u /\ u >= 0 /\ a > 0 /\ h > 0",
    ),
    problem(
        "service brakes",
        "m,f,d,v,e,z,t",
        "(A t)",
        r"[t >= 0 /\ m v - f t >= 0 /\ 2 m z + 2 m v t - f t^2 >= 2 m e] ==> m v - f t <= m d",
        r"v >= 0 /\ d >= 0 /\ m > 0 /\ f > 0 /\ z <= e",
    ),
    problem("quadratic has a root", "a,b,c,x", "(E x)", "a x^2 + b x + c = 0", ""),
    problem("cubic has a positive root", "p,q,x", "(E x)", r"x^3 + p x + q = 0 /\ x > 0", ""),
    problem("quartic is nonnegative", "p,q,r,x", "(A x)", "x^4 + p x^2 + q x + r >= 0", ""),
    problem("quintic has a root in (0,1)", "a,b,x", "(E x)", r"x^5 + a x + b = 0 /\ x > 0 /\ x < 1", ""),
    problem("line meets disc", "a,b,x,y", "(E x)(E y)", r"x^2 + y^2 <= 1 /\ a x + b y >= 1", ""),
    problem("Whitney umbrella", "x,y,z,u,v", "(E u)(E v)", r"x = u v /\ y = v /\ z = u^2", ""),
    problem(
        "Davenport and Heintz",
        "d,c,b,a",
        "(E c)(A b)(A a)",
        r"[[a = d /\ b = c] \/ [a = c /\ b = 1]] ==> a^2 = b",
        "",
    ),
    problem(
        "ellipse in circle",
        "a,b,c,x,y",
        "(A x)(A y)",
        "b^2 (x - c)^2 + a^2 y^2 = a^2 b^2 ==> x^2 + y^2 <= 1",
        r"a > 0 /\ b > 0",
    ),
];

/// A formula of QEPCAD in our syntax.
fn translated(formula: &str) -> String {
    let mut text = String::new();
    for word in formula.split_whitespace() {
        let ends_factor = text.ends_with(|last: char| last.is_alphanumeric() || last == ')');
        if ends_factor && word.starts_with(|first: char| first.is_alphanumeric() || first == '(') {
            text.push('*');
        }
        text += word;
    }
    let pairs = [
        ("==>", "->"),
        (r"/\", "&"),
        (r"\/", "|"),
        ("/=", "!="),
        ("[", "("),
        ("]", ")"),
        ("TRUE", "true"),
        ("FALSE", "false"),
    ];
    let text = pairs.iter().fold(text, |text, (theirs, ours)| text.replace(theirs, ours));
    if text.is_empty() { "true".into() } else { text }
}

/// The number of comparisons, and of characters without spaces.
fn size(formula: &str) -> String {
    let length = formula.chars().filter(|letter| !letter.is_whitespace()).count();
    format!("{:2} atoms {length:3} chars", formula.matches(['&', '|']).count() + 1)
}

/// Prints the table, and says whether every pair of answers is equivalent.
pub fn run() -> bool {
    let bridle = Tool::new("bridle", BRIDLE, &["qe"]);
    let qepcad = Tool::peer("QEPCAD", "qepcad", &["+N8000000", "-noecho"], &["-h"]);
    println!("\n{:29} {:^30} | {:^30}", "elimination", "bridle", "QEPCAD");
    let mut consistent = true;
    for Problem { name, variables, prefix, matrix, assumptions } in PROBLEMS {
        let quantifiers = prefix.replace("(A", r"\forall").replace("(E", r"\exists").replace(')', " ");
        let assumed = translated(assumptions);
        let ours = bridle.measure(&[&format!("{quantifiers}({})", translated(matrix)), "--assume", &assumed], "");
        print!("{name:29} {:8.1} ms {} | ", ours.seconds * 1e3, size(&ours.output));
        let free = variables.split(',').count() - prefix.matches('(').count();
        let assume = if assumptions.is_empty() { String::new() } else { format!("assume [{assumptions}]\n") };
        let input = format!("[]\n({variables})\n{free}\n{prefix}[{matrix}].\n{assume}finish\n");
        let theirs = qepcad.as_ref().map(|qepcad| qepcad.measure(&[], &input));
        let answer =
            theirs.as_ref().and_then(|run| run.output.split_once("quantifier-free formula:")?.1.split("=====").next());
        let (Some(theirs), Some(answer)) = (&theirs, answer.map(translated)) else {
            println!("no answer");
            continue;
        };
        let same =
            bridle.measure(&[&format!("({}) <-> ({answer})", ours.output), "--assume", &assumed], "").output.trim()
                == "true";
        println!(
            "{:8.1} ms {}  {}",
            theirs.seconds * 1e3,
            size(&answer),
            if same { "equivalent" } else { "NOT SHOWN EQUIVALENT" }
        );
        consistent &= same;
    }
    consistent
}

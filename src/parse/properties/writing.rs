//! A model as the text of an archive: in any manner with its definitions, or unfolded without them.

use encoding_rs::WINDOWS_1252;
use fastrand::Rng;

use super::model::{Model, Piece, Sort, VARIABLES};

const COMMENTS: [&str; 7] = [
    "/* End. */",
    "/* Müller: \"x:=1; // */",
    "// x>0 & /* “größer” End.\n",
    "/**/",
    "/*\nProblem\n* / */",
    "// \\\n",
    "/* É” ²³ */",
];

/// None of them concerns a name that a model uses.
const FAULTS: [&str; 6] = [
    "Real f0 = x + ;",
    "Real f1 ( Real x , Real y = x y ;",
    "HP f2 ::= { x := 1 ; } ; y := 2 ; } ;",
    "Bool f3 <-> unknown > 0 ;",
    "Real f4 = 1 ; Real f4 = 2 ;",
    "Int f5 ;",
];

#[derive(Clone, Copy, Default)]
pub enum Encoding {
    #[default]
    Utf8,
    Utf8ForWindows,
    Utf16,
    Western,
    /// Each word in UTF-8 or in Windows-1252.
    Mixed,
}

#[derive(Clone, Copy, Default)]
pub struct Manner {
    /// Parameters are named like the variables that their definition does not name itself.
    pub renames: bool,
    pub annotates: bool,
    pub wraps: bool,
    pub reorders: bool,
    pub comments: bool,
    /// Faulty definitions stand among the others.
    pub faults: bool,
    /// Arguments are tuples, and calls of programs have a second `;`.
    pub pads: bool,
    pub encoding: Encoding,
}

type Words = Vec<String>;

fn words(text: &str) -> Words {
    text.split_whitespace().map(str::to_owned).collect()
}

fn bracketed(sort: Sort, inner: Words) -> Words {
    let [open, close] = if sort == Sort::Program { ["{", "}"] } else { ["(", ")"] };
    [words(open), inner, words(close)].concat()
}

fn archive(definitions: Words, variables: &[String], problem: Words) -> Words {
    let variables = format!("End. ProgramVariables Real {} ; End. Problem", variables.join(" , "));
    [words("ArchiveEntry \"e\" Definitions Real c ;"), definitions, words(&variables), problem, words("End. End.")]
        .concat()
}

struct Writer<'a> {
    model: &'a Model,
    manner: Manner,
    random: Rng,
    declarations: Vec<Words>,
    wrappers: usize,
}

impl Manner {
    pub fn write(self, model: &Model, seed: u64) -> Vec<u8> {
        let mut writer =
            Writer { model, manner: self, random: Rng::with_seed(seed), declarations: vec![], wrappers: 0 };
        for (index, definition) in model.definitions.iter().enumerate() {
            writer.declare(&format!("d{index}"), definition.sort, definition.arity, &definition.body);
        }
        let problem = writer.piece(&model.problem, &[]);
        let Writer { mut random, mut declarations, .. } = writer;
        for fault in FAULTS.into_iter().filter(|_| self.faults) {
            declarations.insert(random.usize(..=declarations.len()), words(fault));
        }
        if self.reorders {
            random.shuffle(&mut declarations);
        }
        let mut text = Vec::new();
        for word in archive(declarations.concat(), &VARIABLES.map(String::from), problem) {
            text.push(word);
            text.extend(random.choice(COMMENTS).filter(|_| self.comments && random.u8(..8) == 0).map(String::from));
        }
        self.encoding.encode(&text, &mut random)
    }
}

impl Encoding {
    pub const ALL: [Self; 5] = [Self::Utf8, Self::Utf8ForWindows, Self::Utf16, Self::Western, Self::Mixed];

    fn encode(self, words: &[String], random: &mut Rng) -> Vec<u8> {
        let (text, western) = (words.join(" "), |text: &str| WINDOWS_1252.encode(text).0.into_owned());
        match self {
            Self::Utf8 => text.into(),
            Self::Utf8ForWindows => format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into(),
            Self::Utf16 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Western => western(&text),
            Self::Mixed => {
                let either = |word: &String| if random.bool() { western(word) } else { word.clone().into() };
                words.iter().map(either).collect::<Vec<_>>().join(&b' ')
            }
        }
    }
}

impl Writer<'_> {
    fn declare(&mut self, name: &str, sort: Sort, arity: usize, body: &Piece) {
        let is_free = |name: &&str| !body.contains(&|piece| matches!(piece, Piece::Variable(used) if used == name));
        let mut names: Vec<_> = VARIABLES.into_iter().filter(is_free).filter(|_| self.manner.renames).collect();
        self.random.shuffle(&mut names);
        let names: Vec<_> = names.into_iter().chain(["a", "b"]).take(arity).collect();
        let list = names.iter().map(|name| format!("Real {name}")).collect::<Vec<_>>().join(" , ");
        let head = match sort {
            Sort::Term => format!("Real {name} ( {list} ) ="),
            Sort::Formula => format!("Bool {name} ( {list} ) <->"),
            Sort::Program => format!("HP {name} ::="),
        };
        let Piece::Part(_, pieces) = body else { unreachable!("a body is a part") };
        let body = self.part(sort, pieces, &names);
        self.declarations.push([words(&head), body, words(";")].concat());
    }

    fn part(&mut self, sort: Sort, pieces: &[Piece], parameters: &[&str]) -> Words {
        bracketed(sort, pieces.iter().flat_map(|piece| self.piece(piece, parameters)).collect())
    }

    fn call(&mut self, name: &str, sort: Sort, arguments: &[Piece], parameters: &[&str]) -> Words {
        if sort == Sort::Program {
            return words(&format!("{{ {name} ; {} }}", if self.manner.pads { ";" } else { "" }));
        }
        let arguments: Vec<_> = arguments.iter().map(|argument| self.piece(argument, parameters)).collect();
        let list = bracketed(sort, arguments.join(&",".to_owned()));
        [words(name), if self.manner.pads && !arguments.is_empty() { bracketed(sort, list) } else { list }].concat()
    }

    fn piece(&mut self, piece: &Piece, parameters: &[&str]) -> Words {
        match piece {
            Piece::Text(text) | Piece::Variable(text) => words(text),
            Piece::Parameter(index) => words(parameters[*index]),
            Piece::Call(index, arguments) => {
                self.call(&format!("d{index}"), self.model.definitions[*index].sort, arguments, parameters)
            }
            Piece::Part(sort, pieces) => {
                // A defined program takes no parameters.
                let arity = if *sort == Sort::Program { 0 } else { parameters.len() };
                let can_wrap = !piece.contains(&|piece| matches!(piece, Piece::Parameter(index) if *index >= arity));
                if !(self.manner.wraps && can_wrap && self.random.u8(..4) == 0) {
                    return self.part(*sort, pieces, parameters);
                }
                self.wrappers += 1;
                let name = format!("w{}", self.wrappers);
                self.declare(&name, *sort, arity, piece);
                self.call(&name, *sort, &(0..arity).map(Piece::Parameter).collect::<Vec<_>>(), parameters)
            }
            Piece::Annotation(invariant) if self.manner.annotates => {
                [words("@invariant"), bracketed(Sort::Formula, self.piece(invariant, parameters))].concat()
            }
            Piece::Annotation(_) => vec![],
        }
    }
}

/// The archive with no definitions. A term has its arguments written in. A formula first assigns them, and their
/// differentials, to variables that nothing else uses.
pub fn unfolded(model: &Model) -> String {
    let mut variables = VARIABLES.map(String::from).to_vec();
    let problem = unfold(model, &model.problem, &[], &mut variables);
    archive(vec![], &variables, words(&problem)).join(" ")
}

fn unfold(model: &Model, piece: &Piece, parameters: &[String], variables: &mut Vec<String>) -> String {
    let mut each = |pieces: &[Piece]| -> Words {
        pieces.iter().map(|piece| unfold(model, piece, parameters, variables)).collect()
    };
    match piece {
        Piece::Text(text) | Piece::Variable(text) => (*text).to_owned(),
        Piece::Parameter(index) => parameters[*index].clone(),
        Piece::Annotation(_) => String::new(),
        Piece::Part(sort, pieces) => bracketed(*sort, each(pieces)).join(" "),
        Piece::Call(index, arguments) => {
            let (definition, mut arguments, mut front) = (&model.definitions[*index], each(arguments), String::new());
            for argument in arguments.iter_mut().filter(|_| definition.sort == Sort::Formula) {
                let own = format!("own{}", variables.len());
                front += &format!("[{own}:={argument}; {own}':=({argument})';]");
                variables.push(own.clone());
                *argument = own;
            }
            front + &unfold(model, &definition.body, &arguments, variables)
        }
    }
}

//! The text that names a fluid, as a list of ingredients and their shares. Every word of it has to be understood.

use super::components::COMPONENTS;
use super::glycol::{ETHYLENE, Glycol, PROPYLENE};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Ingredient {
    Water,
    Steam,
    Air,
    Glycol(&'static Glycol),
    /// Its position among the [`COMPONENTS`].
    Gas(usize),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Steam {
    Saturated,
    Superheated,
}

/// What the percentages are shares of.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Basis {
    Mass,
    Volume,
    Mole,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Part {
    pub ingredient: Ingredient,
    pub percent: Option<f64>,
}

#[derive(Debug, Default)]
pub(super) struct Recipe {
    pub parts: Vec<Part>,
    pub basis: Option<Basis>,
    pub steam: Option<Steam>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Token {
    Ingredient(Ingredient),
    /// Steam, with a word on its state.
    Steam(Steam),
    Percent(f64),
    Basis(Basis),
    /// It stands between two parts.
    Link,
    /// It changes nothing.
    Filler,
    UnnamedGlycol,
}

/// The spellings of each token besides the gases', with commas between them.
const PHRASES: [(Token, &str); 13] = [
    (Token::Ingredient(Ingredient::Water), "water,h2o"),
    (Token::Ingredient(Ingredient::Steam), "steam,hp steam,mp steam,lp steam"),
    (Token::Steam(Steam::Saturated), "saturated steam,dry saturated steam,sat steam,sat. steam"),
    (Token::Steam(Steam::Superheated), "superheated steam"),
    (Token::Ingredient(Ingredient::Air), "air,dry air,compressed air,instrument air"),
    (
        Token::Ingredient(Ingredient::Glycol(&ETHYLENE)),
        "ethylene glycol,ethyleneglycol,monoethylene glycol,mono ethylene glycol,glycol ethylene,ethylenglykol,monoethylenglykol,eg,meg",
    ),
    (
        Token::Ingredient(Ingredient::Glycol(&PROPYLENE)),
        "propylene glycol,propyleneglycol,monopropylene glycol,mono propylene glycol,glycol propylene,propylenglykol,pg,mpg",
    ),
    (Token::UnnamedGlycol, "glycol"),
    (Token::Basis(Basis::Mass), "mass,weight,wt,w/w,m/m"),
    (Token::Basis(Basis::Volume), "volume,vol,v/v"),
    (Token::Basis(Basis::Mole), "mole,mol,molar"),
    (Token::Link, "in,and,with"),
    (Token::Filler, "by,of,aqueous,aq,solution,mixture,mix,inhibited"),
];

/// The longest spelling that a text starts with, as a whole word: its token and its length.
fn phrase_at(text: &str) -> Option<(Token, usize)> {
    let others =
        PHRASES.iter().flat_map(|&(token, spellings)| spellings.split(',').map(move |spelling| (token, spelling)));
    let gases = COMPONENTS.iter().enumerate().flat_map(|(position, component)| {
        component.names.map(|name| (Token::Ingredient(Ingredient::Gas(position)), name))
    });
    let starts_the_text = |spelling: &str| {
        let is_alike = |(found, spelt): (u8, u8)| found == spelt || (found == b' ' && spelt == b'-');
        // `pg30%` has a share after its name, but `co20%` is no share of `co2`.
        let ends_in_a_digit = spelling.ends_with(|letter: char| letter.is_ascii_digit());
        let runs_on = |letter: char| letter.is_alphabetic() || (ends_in_a_digit && letter.is_ascii_digit());
        text.get(spelling.len()..).is_some_and(|rest| !rest.starts_with(runs_on))
            && text.bytes().zip(spelling.bytes()).all(is_alike)
    };
    // Water is among the gases too. Of equal lengths the last is taken, which is the liquid.
    let found = gases.chain(others).filter(|(_, spelling)| starts_the_text(spelling));
    found.map(|(token, spelling)| (token, spelling.len())).max_by_key(|&(_, length)| length)
}

/// The share that a text starts with, such as `37,5 %` or `30 vol%`, and the length of its number.
fn percent_at(text: &str) -> Result<(Token, usize), &'static str> {
    let number =
        text.split(|letter: char| !letter.is_ascii_digit() && !".,".contains(letter)).next().unwrap_or_default();
    let rest = text[number.len()..].trim_start();
    let after_basis = match phrase_at(rest) {
        Some((Token::Basis(_), length)) => rest[length..].trim_start_matches([' ', '.']),
        _ => rest,
    };
    let percent = number.replace(',', ".").parse().ok().filter(|percent| (0.0..=100.0).contains(percent));
    let percent = percent.filter(|_| after_basis.starts_with('%')).ok_or("has a share that is no percentage")?;
    Ok((Token::Percent(percent), number.len()))
}

fn tokens(text: &str) -> Result<Vec<Token>, &'static str> {
    let is_negative = |(at, _): (usize, &str)| {
        text[at + 1..].starts_with(|letter: char| letter.is_ascii_digit())
            && (at == 0 || text[..at].ends_with([':', ' ', '=']))
    };
    if text.match_indices('-').any(is_negative) {
        return Err("has a share below zero");
    }
    let lower = text.to_lowercase().replace("sulph", "sulf").replace('₂', "2").replace('₄', "4");
    let words: Vec<&str> = lower
        .split(|letter: char| letter.is_whitespace() || "-_:=()[]".contains(letter))
        .filter(|word| !word.is_empty())
        .collect();
    let (plain, mut tokens) = (words.join(" "), Vec::new());
    let mut rest = plain.as_str();
    while let Some(first) = rest.chars().next() {
        let (token, length) = match first {
            '0'..='9' => percent_at(rest)?,
            '.' if rest[1..].starts_with(|letter: char| letter.is_ascii_digit()) => percent_at(rest)?,
            ',' | ';' | '+' | '/' | '&' => (Token::Link, 1),
            ' ' | '%' | '.' => (Token::Filler, 1),
            _ => phrase_at(rest).ok_or("is no known fluid")?,
        };
        tokens.push(token);
        rest = &rest[length..];
    }
    Ok(tokens)
}

impl Recipe {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let (mut tokens, mut recipe) = (tokens(text)?, Self::default());
        for token in &mut tokens {
            match *token {
                Token::Steam(state) => (*token, recipe.steam) = (Token::Ingredient(Ingredient::Steam), Some(state)),
                Token::UnnamedGlycol => return Err("does not say which glycol"),
                Token::Basis(basis) if recipe.basis.replace(basis).is_some_and(|other| other != basis) => {
                    return Err("has shares on two bases");
                }
                _ => {}
            }
        }
        let is_telling = |token: &Token| matches!(token, Token::Ingredient(_) | Token::Percent(_));
        for clause in tokens.split(|token| *token == Token::Link) {
            let clause: Vec<Token> = clause.iter().copied().filter(is_telling).collect();
            recipe.add(&clause).ok_or("does not show which share is of which part")?;
        }
        Ok(recipe)
    }

    /// Adds what stands between two links. `None` if its shares and its ingredients do not pair off.
    fn add(&mut self, clause: &[Token]) -> Option<()> {
        match *clause {
            [Token::Ingredient(ingredient)] => self.parts.push(Part { ingredient, percent: None }),
            // As in `propylene glycol, 30 %`.
            [Token::Percent(percent)] => {
                self.parts.last_mut().filter(|part| part.percent.is_none())?.percent = Some(percent)
            }
            _ => {
                for pair in clause.chunks(2) {
                    let part = match (pair, clause[0]) {
                        (&[Token::Ingredient(ingredient), Token::Percent(percent)], Token::Ingredient(_))
                        | (&[Token::Percent(percent), Token::Ingredient(ingredient)], Token::Percent(_)) => {
                            Part { ingredient, percent: Some(percent) }
                        }
                        // As in `30 % glycol water`.
                        (&[Token::Ingredient(Ingredient::Water)], _) => {
                            Part { ingredient: Ingredient::Water, percent: None }
                        }
                        _ => return None,
                    };
                    self.parts.push(part);
                }
            }
        }
        Some(())
    }
}

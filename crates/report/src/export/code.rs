//! What the templates of the programming languages need to know of a valve.

use minijinja::{Value, context};

use super::expression::{Expression, Syntax, real};
use super::{Subject, Target};
use crate::Error;

pub(super) fn describe(subject: &Subject, target: Target) -> Result<Value, Error> {
    let syntax = match target {
        Target::Python => Syntax { exp: "math.exp", pow: "math.pow" },
        Target::JavaScript => Syntax { exp: "Math.exp", pow: "Math.pow" },
        Target::StructuredText => Syntax { exp: "EXP", pow: "EXPT" },
        _ => Syntax { exp: "exp", pow: "pow" },
    };
    let model = subject.valve.model();
    let expression = Expression::new(model, subject.scale.clone()?)?;
    let variable = expression.variable("x");
    let branches = expression.branches("x", if variable.is_some() { "u" } else { "x" }, &syntax);
    let mut pieces: Vec<(String, String)> = branches.into_iter().rev().map(|(start, kv)| (real(start), kv)).collect();
    // The first piece is what remains when no later one applies.
    let value = pieces.pop().map(|piece| piece.1);
    let [low, high, kv_low, kv_high] =
        [model.range().0, model.range().1, expression.kv_range().0, expression.kv_range().1].map(real);
    Ok(
        context! { low, high, kv_low, kv_high, variable, value, pieces, sound => model.is_sound(), rising => expression.rising() },
    )
}

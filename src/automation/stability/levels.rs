//! Choosing the witness of a claim, and for each mode a set that runs stay in.
//!
//! The `level` is so low that a state with less energy is within the target. For stability, the witness is a radius
//! within which the energy is below the level. For attractivity, the energy starts below a `height` and falls at some
//! `speed` for as long as it is above the level; the witness is a time by which that must have ended.

use super::bounds::{Ceiling, Comparand, Level};
use super::claim::Claim;
use super::context::Context;
use super::dwell::Energy;
use super::questions::{at_most, below, positive, requiring};
use crate::syntax::{Formula, Substitute, Term};
use crate::tactic::Failure;

pub struct Plan<'a> {
    pub claim: &'a Claim,
    pub witness: Term,
    pub level: Term,
    pub shape: Shape,
    pub traps: Vec<Trap<'a>>,
}

/// What kind of set the runs stay in.
pub enum Shape {
    /// The energy is below the level.
    Sublevel,
    /// The norm is below this radius too. Nothing is known of the energy beyond it.
    Local { radius: Term },
    /// The energy is below the level, or below `height - speed·clock`.
    Shrinking { height: Term, speed: Term, clock: Term },
}

/// What is known of one mode.
pub struct Trap<'a> {
    pub energy: &'a Energy,
    /// The laws that relate its energy and slope to the norms and the levels.
    pub laws: Vec<Formula>,
}

impl Plan<'_> {
    /// The set of a mode.
    pub fn set(&self, energy: &Energy) -> Formula {
        let is_low = below(&energy.value, &self.level);
        match &self.shape {
            Shape::Sublevel => is_low,
            Shape::Local { radius } => below(&self.claim.target.norm, radius).and(is_low),
            Shape::Shrinking { height, speed, clock } => {
                is_low.or(below(&(energy.value.clone() + speed.clone() * clock.clone()), height))
            }
        }
    }

    /// What holds after an evolution in a mode.
    pub fn exit(&self, energy: &Energy) -> Formula {
        energy.mode.region().and(self.set(energy))
    }

    /// The terms that an abstract question about a mode does not look into.
    pub fn opaque<'b>(&'b self, energy: &'b Energy) -> Vec<&'b Term> {
        let own = [&energy.value, &energy.function, &energy.on_entry, &energy.slope];
        own.into_iter().chain([&self.claim.start.norm, &self.claim.target.norm]).chain(&self.claim.clock).collect()
    }
}

/// The modes, while their laws are gathered.
struct Planner<'a, 'b, 'c> {
    context: &'b mut Context<'c>,
    claim: &'a Claim,
    traps: Vec<Trap<'a>>,
    regions: &'b [Formula],
}

/// How much of the state space the conditions of stability must hold in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Everywhere,
    NearOrigin,
}

/// Assumes all that the proof needs to know about the energies, one for each mode.
pub fn plan<'a>(context: &mut Context<'_>, claim: &'a Claim, energies: &'a [Energy]) -> Result<Plan<'a>, Failure> {
    let regions: Vec<_> = energies.iter().map(|energy| energy.mode.region()).collect();
    let traps = || {
        let trap =
            |energy: &'a Energy| Trap { energy, laws: energy.decay.iter().map(|decay| decay.law.clone()).collect() };
        energies.iter().map(trap).collect()
    };
    if let Some(clock) = &claim.clock {
        return Planner { context, claim, traps: traps(), regions: &regions }.attractivity(clock);
    }
    let untouched = context.clone();
    match (Planner { context, claim, traps: traps(), regions: &regions }).stability(Extent::Everywhere) {
        Err(failure) if failure.is_recoverable() && energies.iter().all(|energy| energy.decay.is_none()) => {
            *context = untouched;
            let local = Planner { context, claim, traps: traps(), regions: &regions }.stability(Extent::NearOrigin);
            Failure::caught(local)?.ok_or(failure)
        }
        other => other,
    }
}

impl<'a: 'b, 'b> Planner<'a, 'b, '_> {
    /// The level that `work` finds for each mode. Its law is kept.
    fn for_each_mode(
        &mut self,
        work: impl Fn(&mut Context<'_>, usize, &'a Energy) -> Result<Level, Failure>,
    ) -> Result<Vec<Term>, Failure> {
        let mut values = Vec::new();
        for (index, trap) in self.traps.iter_mut().enumerate() {
            let Level { value, law } = work(self.context, index, trap.energy)?;
            trap.laws.push(law);
            values.push(value);
        }
        Ok(values)
    }

    /// A radius within the target's, 1 and the `reaches`, and a level that no mode's energy is below at that radius.
    fn radius_and_level(&mut self, reaches: &[Term]) -> Result<(Term, Term), Failure> {
        let (target, regions) = (&self.claim.target, self.regions);
        let radius =
            self.context.choose_below("radius", &[&[target.radius.clone(), Term::integer(1)], reaches].concat());
        let radius = requiring(radius, || format!("`{}` must be positive", target.radius))?;
        let floors = self.for_each_mode(|context, index, Energy { mode, function, .. }| {
            let comparand = Comparand { function, norm: &target.norm, region: &regions[index] };
            let floor = comparand.floor(context, &radius, reaches.get(index));
            requiring(floor, || format!("`{function}` must be positive off the origin in {mode}"))
        })?;
        Ok((radius, self.context.choose_below("level", &floors)?))
    }

    fn ceilings(&mut self) -> Result<Vec<Ceiling<'b>>, Failure> {
        let mut ceilings = Vec::new();
        for (trap, region) in self.traps.iter().zip(self.regions) {
            let Energy { mode, function, on_entry, .. } = trap.energy;
            let ceiling = Comparand { function: on_entry, norm: &self.claim.start.norm, region }.ceiling(self.context);
            ceilings.push(requiring(ceiling, || format!("`{function}` must be 0 at the origin in {mode}"))?);
        }
        Ok(ceilings)
    }

    /// A value for the claim's witness that meets the claim's own conditions, and `more`.
    fn witness(&mut self, more: impl Fn(&dyn Fn(&Term) -> Term) -> Vec<Formula>) -> Result<Term, Failure> {
        let Claim { witness, conditions, .. } = self.claim;
        let chosen = self.context.choose("witness", |new| {
            let pairs = [(witness.clone(), new.clone())];
            // Only a differential can clash, and then the proof fails later on.
            let own = conditions.iter().filter_map(|condition| condition.substitute(&pairs).ok());
            own.chain(more(&|term| term.substitute(&pairs).unwrap_or_else(|_| term.clone()))).collect()
        });
        requiring(chosen, || {
            format!("`{}` must allow the `{witness}` that is needed", Formula::all(conditions.clone()))
        })
    }

    /// For each mode, a radius within which the function is positive and does not increase.
    fn reaches(&mut self) -> Result<Vec<Term>, Failure> {
        let (norm, regions) = (&self.claim.target.norm, self.regions);
        self.for_each_mode(|context, index, energy| {
            let is_fine =
                at_most(&energy.slope, &Term::integer(0)).and(positive(norm).implies(positive(&energy.function)));
            let found =
                context.find_small(&regions[index], &[|reach: &Term| at_most(norm, reach).implies(is_fine.clone())])?;
            let (_, small) = found.ok_or_else(|| Failure::because("the conditions fail near the origin"))?;
            Ok(Level { value: small.constant, law: small.law })
        })
    }

    fn never_increasing(&mut self) -> Result<(), Failure> {
        for (trap, region) in self.traps.iter_mut().zip(self.regions).filter(|(trap, _)| trap.energy.decay.is_none()) {
            let Energy { mode, function, slope, .. } = trap.energy;
            let law = self.context.establish(region, at_most(slope, &Term::integer(0)));
            trap.laws.push(requiring(law, || format!("`{function}` must not increase in {mode}"))?);
        }
        Ok(())
    }

    fn stability(mut self, extent: Extent) -> Result<Plan<'a>, Failure> {
        let reaches = match extent {
            Extent::Everywhere => self.never_increasing().map(|()| vec![])?,
            Extent::NearOrigin => self.reaches()?,
        };
        let (radius, level) = self.radius_and_level(&reaches)?;
        let ceilings = self.ceilings()?;
        let mut limits = self.for_each_mode(|context, index, _| ceilings[index].radius(context, &level))?;
        limits.push(radius.clone());
        let claim = self.claim;
        let witness = self.witness(|with_witness| {
            let start = claim.after_jumps(with_witness(&claim.start.radius));
            limits.iter().map(|limit| below(&start, limit)).collect()
        })?;
        let shape = if extent == Extent::Everywhere { Shape::Sublevel } else { Shape::Local { radius } };
        Ok(Plan { claim, witness, level, shape, traps: self.traps })
    }

    /// For each mode, how fast its energy falls at least while it is not below the level.
    fn speeds(&mut self, ceilings: &[Ceiling<'_>], level: &Term) -> Result<Vec<Term>, Failure> {
        if let Some(decay) = &self.traps[0].energy.decay {
            return Ok(vec![decay.margin.clone() * level.clone()]);
        }
        let mut limits = self.for_each_mode(|context, index, _| ceilings[index].radius(context, level))?;
        limits.push(Term::integer(1));
        let core = self.context.choose_below("core", &limits)?;
        let (norm, regions) = (&self.claim.start.norm, self.regions);
        self.for_each_mode(|context, index, Energy { mode, function, slope, .. }| {
            let floor =
                Comparand { function: &-slope.clone(), norm, region: &regions[index] }.floor(context, &core, None);
            requiring(floor, || format!("`{function}` must decrease off the origin in {mode}"))
        })
    }

    fn attractivity(mut self, clock: &Term) -> Result<Plan<'a>, Failure> {
        let claim = self.claim;
        let (_, level) = self.radius_and_level(&[])?;
        let ceilings = self.ceilings()?;
        let speeds = self.speeds(&ceilings, &level)?;
        let speed = requiring(self.context.choose_below("speed", &speeds), || "the margin must be positive".into())?;

        let start = claim.after_jumps(claim.start.radius.clone());
        let extent = self.context.choose("extent", |extent| vec![positive(extent), below(&start, extent)])?;
        let heights = self.for_each_mode(|context, index, _| ceilings[index].height(context, &extent))?;
        let height = self.context.choose("height", |height| heights.iter().map(|own| below(own, height)).collect())?;
        let witness = self.witness(|with_witness| {
            let time = with_witness(&Term::var(&claim.witness));
            vec![positive(&time), below(&height, &(speed.clone() * time.clone()))]
        })?;
        let shape = Shape::Shrinking { height, speed, clock: clock.clone() };
        Ok(Plan { claim, witness, level, shape, traps: self.traps })
    }
}

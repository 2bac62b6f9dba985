/* ETCS safety (statement 5) once more, resting on statements 1, 2a and 4. */
model "../models/etcs/safety.kyx"

/* Uses an assumed implication, once its condition is shown. */
tactic discharge as (implyL('Llast); <(QE, skip));

/* By reactivity, a cycle at full power keeps the train controllable, so a cycle at less does too. */
tactic byReactivity as (
  useLemmaAfter("reactivity.tac", "SB:=brakingPoint(v, d);"); assignb('Llast); discharge;
  equivL('Llast); <(skip, QE); andL('Llast); hideL('Llast);
  allL("e", 'Llast); allL("p", 'Llast); discharge;
  /* From here on, only the lemma says that there is room. */
  hideR('R=="e-p<=brakingPoint(v, d)"); reduce('Llast); solve('R); QE
);

/* Reactivity assumes A>0 and ep>0. Without them a cycle gains no speed. */
tactic isFree as (cut("A>0 & ep>0"); <("Use": byReactivity, "Show": solve('R); QE));
tactic brakes as (solve('R); QE);

implyR(1);
loop("controllable(p, v, e, d)", 1); <(
  "Init": id,

  /* By controllability, braking is safe at every instant, hence at the first. The lemma is silent beyond e. */
  "Post":
    cut("p<=e"); <(
      "Use": useLemma("controllability.tac"); discharge; equivL('Llast); <(skip, QE); andL('Llast); hideL('Llast);
        atOnce('Llast); prop,
      "Show": QE
    ),

  "Step":
    choiceb(1); andR(1); <(
      /* The train, slow or fast, either brakes or is free. */
      unfold; <(brakes, isFree, brakes, isFree),

      /* The RBC's test is the constraint M, under which statement 2a keeps the train controllable. */
      useLemma("rbc-preserves.tac"); allL("p", 'Llast); allL("v", 'Llast); discharge; chaseAt('Llast);
      unfold; allL("e", 'L); allL("d", 'L); allL("1", 'L); QE
    )
)

//! The simplex method in exact fractions.

use secateur::exact::ExactModel;
use secateur::explain::*;
use secateur::{Cancel, PluginError, Sense};

use super::{Done, file, model};

struct Last;

impl PivotRule for Last {
    fn choose(&mut self, choice: &mut Choice) -> Result<usize, PluginError> {
        let (last, tableau): (_, &Tableau) = (*choice.candidates().last().unwrap(), choice.tableau());
        assert!(choice.method() == Method::Primal && choice.chosen().is_none() && choice.step(last).is_some());
        assert!(choice.merit(last) == tableau.reduced_cost(last).abs() && tableau.find(tableau.name(last)) == Some(last));
        assert!(tableau.basis().iter().any(|&basic| tableau.rate(basic, last) != Fraction::from(0)));
        assert!(tableau.bounds(last).0 == Some(tableau.value(last)) && last < tableau.num_vars());
        choice.explain("it is the last");
        Ok(last)
    }

    fn break_tie(&mut self, choice: &mut Choice) -> Result<usize, PluginError> {
        Ok(choice.candidates()[0])
    }

    fn begin(&mut self, _: &Tableau, _: Method) {}

    fn state(&self) -> u64 {
        0
    }
}

#[test]
fn a_run_is_steered_and_read() -> Done {
    let (mill, folder) = (|| Explainer::read(file("paper_mill.lp")), tempfile::tempdir()?);
    let run: Explanation = mill()?.custom_pivot_rule("last", Last).cancel(&Cancel::new()).run()?;
    assert_eq!((run.status(), run.objective(), run.bound_flips()), (Status::Optimal, Some(&Fraction::from(180)), 0));
    assert!(run.values().unwrap()[0] == ("fine".into(), 3.into()) && run.duals().unwrap()[2].1 == "3/2".parse()?);
    assert!(run.reduced_costs().unwrap()[0].1.to_f64() == 0.0 && run.ray().is_none() && run.pivots() == 2);
    let first: &Step = run.steps().next().unwrap();
    assert_eq!((first.entering(), first.leaving()), (Some("coarse"), Some("s_coarse_demand")));
    assert_eq!(&first.tableau().unwrap().objective(), first.objective());
    for &output in Output::ALL {
        assert!(!run.render(output, View::ALL)?.is_empty());
    }
    run.write(folder.path().join("run.txt"), Output::Text, &[View::Dictionary])?;

    let basis = model("paper_mill.lp").solve()?.basis().unwrap().clone();
    for explainer in [
        mill()?.method(Method::Dual).long_steps().form(Form::Standard).sense(Sense::Maximize),
        mill()?.first_phase(FirstPhase::Auxiliary).pivot_rule(Rule::Random).seed(3).pivot_limit(100),
        mill()?.basic(["fine", "coarse", "additives"]),
        mill()?.start_basis(&basis).add_row("fine <= 4").add_variable("card: 1 + waste_paper"),
        mill()?.pivot(Some("fine"), None),
    ] {
        assert_eq!(explainer.run()?.objective().unwrap().to_string(), "180");
    }
    let knapsack = || Explainer::new(&ExactModel::from(&model("knapsack.lp")));
    assert_eq!(knapsack()?.cut_limit(1).node_limit(100).run()?.objective(), Some(&21.into()));
    assert_eq!(knapsack()?.relax().run()?.objective(), Some(&22.into()));
    let half = || Fraction::from(1) / Fraction::from(2);
    assert_eq!(half() * half() + half() - -half(), "5/4".parse()?);
    Ok(())
}

#[test]
fn the_choices_keep_their_words() {
    fn assert_words<T: std::str::FromStr + ToString + PartialEq>(choices: &[T], words: &str) {
        assert_eq!(Vec::from_iter(choices.iter().map(T::to_string)).join(" "), words);
        assert!(words.split(' ').zip(choices).all(|(word, choice)| word.parse().ok().as_ref() == Some(choice)));
    }
    use {Output::*, Rule::*, Status::*};
    assert_words(&[Dantzig, Bland, GreatestImprovement, SteepestEdge, Lexicographic], "dantzig bland greatest_improvement steepest_edge lexicographic");
    assert_words(&[Perturbation, ShadowVertex, PartialPricing, Random], "perturbation shadow_vertex partial_pricing random");
    assert_words(&[Optimal, Infeasible, Unbounded, Cycling, PivotLimit, NodeLimit, Interrupted], "optimal infeasible unbounded cycling pivot_limit node_limit interrupted");
    assert_words(&[Text, Json, Latex, Html, HtmlFragment, Svg], "text json latex html html_fragment svg");
    assert_words(&[View::Dictionary, View::Tableau, View::Revised, View::Geometric], "dictionary tableau revised geometric");
    assert_words(&[FirstPhase::Artificial, FirstPhase::Auxiliary, FirstPhase::ChangedObjective], "artificial auxiliary changed_objective");
    assert_words(&[Form::Bounded, Form::Standard], "bounded standard");
    assert_words(&[Method::Primal, Method::Dual], "primal dual");
}

//! The views and the formats, against numbers that are worked out from the models.

use secateur::Model;
use secateur::explain::{Form, Method, Output, Rule, View};
use serde_json::json;

use crate::{explainer, json, textbook, written};

/// Each line with single blanks.
fn lines(text: &str) -> Vec<String> {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

fn assert_has_lines(text: &str, expected: &[&str]) {
    let lines = lines(text);
    expected.iter().for_each(|line| assert!(lines.iter().any(|own| own == line), "no line \"{line}\" in\n{text}"));
}

#[test]
fn the_text_shows_the_paper_mills_first_pivot_in_every_view() {
    let text = textbook("paper_mill.lp").run().unwrap().render(Output::Text, View::ALL).unwrap();
    assert_has_lines(
        &text,
        &[
            "waste_paper: fine + 3/5 coarse + s_waste_paper = 15",
            "s_additives = 500 [- 50 fine] - 10 coarse <-",
            "z = 100 + 11/2 coarse - 1/5 s_additives",
            "s_additives [50] 10 0 1 0 500 <-",
            "s_additives 500 50 10 <-",
            "vertex (fine, coarse) = (10, 0)",
            "edge direction (-1/5, 1)",
            "reached additives: 50 fine + 10 coarse <= 500",
        ],
    );
}

#[test]
fn the_json_has_the_revised_and_the_geometric_form() {
    let report = json(&textbook("paper_mill.lp").run().unwrap());
    let step = &report["stages"][0]["steps"][1];
    assert_eq!(step["basis"], json!(["s_waste_paper", "fine", "s_coarse_demand"]));
    let revised = &step["revised"];
    assert_eq!(revised["basis_matrix"], json!([["1", "1", "0"], ["0", "50", "0"], ["0", "0", "1"]]));
    assert_eq!(revised["multipliers"], json!({"waste_paper": "0", "additives": "1/5", "coarse_demand": "0"}));
    assert_eq!(revised["entering_column"], json!({"s_waste_paper": "2/5", "fine": "1/5", "s_coarse_demand": "1"}));
    let ratios: Vec<_> = revised["ratio_test"].as_array().unwrap().iter().map(|line| &line["ratio"]).collect();
    assert_eq!(ratios, ["50", "25/2", "20"]);
    assert_eq!(step["geometric"]["active"], json!(["coarse >= 0", "additives: 50 fine + 10 coarse <= 500"]));
    assert_eq!(step["tableau"]["rhs"], json!(["5", "10", "20"]));
}

#[test]
fn the_standard_form_says_what_became_of_each_variable_and_row() {
    let model = "min\n a + b + c\nst\n r: -1 <= a + b + c <= 4\nbounds\n 2 <= a <= 5\n b free\n -inf <= c <= 3\nend";
    assert_has_lines(
        &written(model).form(Form::Standard).run().unwrap().to_string(),
        &[
            "a is measured from its lower bound: a = a' + 2.",
            "b is free, so it is split: b = b_plus - b_minus.",
            "c is measured down from its upper bound: c = - c' + 3.",
            "r_min: a' + b_plus - b_minus - c' - s_r_min = -6",
            "a_max: a' + s_a_max = 3",
        ],
    );
}

#[test]
fn the_perturbation_is_shown_in_the_dictionaries() {
    let primal = textbook("beale.lp").pivot_rule(Rule::Perturbation).run().unwrap().to_string();
    assert_has_lines(&primal, &["s_r1 ε1 1/4 4 ε1", "s_r2 ε2 1/2 2 ε2 <-"]);
    assert!(lines(&primal).iter().any(|line| line.starts_with("s_r1 = ε1 - 1/2 ε2 ")), "{primal}");
    let dual = textbook("dual_start.lp").method(Method::Dual).pivot_rule(Rule::Perturbation).run().unwrap().to_string();
    assert_has_lines(&dual, &["z = 0 + (-1 - ε1) x1 + (-2 - ε2) x2"]);
}

/// Whether every tag is closed in order.
fn is_well_formed(markup: &str) -> bool {
    let mut open = Vec::new();
    let tags = markup.split('<').skip(1).map(|rest| rest.split_once('>').unwrap().0);
    let closes = tags.filter(|tag| !tag.ends_with('/')).all(|tag| match tag.strip_prefix('/') {
        Some(name) => open.pop() == Some(name),
        None => {
            open.extend(tag.split(' ').next());
            true
        }
    });
    closes && open.is_empty()
}

#[test]
fn names_stay_text_in_every_output() {
    let (evil, mut model) = (r#"<script>&"$\input{x}%_^~#"#, Model::new());
    let (x, y) = (model.integer(evil, 0..).unwrap(), model.integer("]]>", 0..).unwrap());
    model.maximize(x + y).unwrap();
    model.add_row("</svg><b>", (2 * x + 2 * y).leq(3)).unwrap();
    let run = explainer(&model).run().unwrap();
    for output in [Output::HtmlFragment, Output::Svg] {
        let page = run.render(output, View::ALL).unwrap();
        assert!(!page.contains("<script") && !page.contains("<b>") && page.contains("&lt;script&gt;&amp;&quot;"));
        assert!(is_well_formed(&page), "{page}");
    }
    let latex = run.render(Output::Latex, View::ALL).unwrap();
    assert!(!latex.contains(r"\input") && latex.contains(r"\$\textbackslash{}input\{x\}\%\_"));
    let bare = latex.replace(r"\{", "").replace(r"\}", "").replace(r"\$", "");
    assert!(bare.matches('{').count() == bare.matches('}').count() && bare.matches('$').count().is_multiple_of(2));
    assert!(json(&run)["values"][evil].is_string());
}

#[test]
fn latex_sets_fractions_and_boxes_the_pivot() {
    let latex = textbook("paper_mill.lp").run().unwrap().render(Output::Latex, &[View::Tableau]).unwrap();
    assert!(latex.starts_with(r"\documentclass") && latex.ends_with("\\end{document}\n"));
    assert!(latex.contains(r"\boxed{50}") && latex.contains(r"\boxed{\frac{2}{5}}"), "{latex}");
}

#[test]
fn the_picture_has_the_region_the_path_the_integer_points_and_the_cuts() {
    let run = textbook("gomory.lp").cut_limit(2).run().unwrap();
    let svg = run.render(Output::Svg, &[]).unwrap();
    let count = |class: &str| svg.matches(&format!("class=\"{class}\"")).count();
    let points =
        (0..10).flat_map(|x| (0..10).map(move |y| (x, y))).filter(|(x, y)| 2 * x + 8 * y <= 35 && 7 * x + 3 * y <= 27);
    assert_eq!(["integer", "cut", "row", "optimum"].map(count), [points.count(), 2, 2, 1]);
    assert!(count("region") > 0 && count("path") >= 4 && count("objective") == 2 && svg.contains("(111/50, 191/50)"));
    assert!(run.render(Output::Html, &[]).unwrap().contains(&svg));

    let error = textbook("beale.lp").run().unwrap().render(Output::Svg, &[]).unwrap_err();
    assert!(error.to_string().contains("this one has 4"));
}

#[test]
fn any_model_with_two_variables_can_be_drawn() {
    use crate::common::{Random, generate, seeds};
    let models =
        seeds(1500).map(|seed| generate::unstructured_mip(&mut Random::new(seed))).filter(|mip| mip.cost.len() == 2);
    for model in models {
        let svg = explainer(&model.model()).run().unwrap().render(Output::Svg, &[]).unwrap();
        assert!(is_well_formed(&svg) && !svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    }
}

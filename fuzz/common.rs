//! What the fuzz targets share.

use std::path::Path;
use std::sync::LazyLock;

use secateur::exact::ExactModel;
use secateur::{Format, Model};
use tempfile::NamedTempFile;

/// The model that the seeds of solutions, bases, decompositions and certificates speak of. Its optimum is 2.
pub static MODEL: LazyLock<ExactModel> = LazyLock::new(|| {
    ExactModel::read_from(&include_bytes!("../tests/data/certificates/model.lp")[..], "model.lp", Format::Lp)
        .expect("the model is valid")
});

/// Lends out a file that holds `data`.
pub fn in_file<T>(data: &[u8], task: impl FnOnce(&Path) -> T) -> T {
    let file = NamedTempFile::new().expect("the temporary folder is writable");
    std::fs::write(&file, data).expect("the temporary folder has room");
    task(file.path())
}

/// Everything about a model but its names.
fn numbers(model: &Model) -> String {
    let terms = |expr: &secateur::Expr| {
        let mut terms: Vec<_> = expr.terms().map(|(var, a)| (var.index(), a)).collect();
        terms.sort_by_key(|term| term.0);
        (terms, expr.constant() + 0.0)
    };
    // Adding zero makes minus zero look like zero, which it equals.
    let interval = |bounds: secateur::Bounds| (bounds.lower() + 0.0, bounds.upper() + 0.0);
    let row = |row: &secateur::Constraint| (terms(row.expr()), interval(row.bounds()));
    let variable =
        |var| (model.bounds(var).map(interval).ok(), model.is_integer(var).ok(), model.is_semi_continuous(var).ok());
    let variables: Vec<_> = model.vars().map(variable).collect();
    let rows: Vec<_> = model.rows().map(|i| row(&model.constraint(i).unwrap())).collect();
    let indicators: Vec<_> =
        model.indicators().iter().map(|it| (it.binary.index(), it.value, row(&it.constraint))).collect();
    let members =
        |set: &secateur::Sos| set.members.iter().map(|member| (member.0.index(), member.1 + 0.0)).collect::<Vec<_>>();
    let sets: Vec<_> = model.sos_sets().iter().map(|set| (set.kind, members(set))).collect();
    format!("{:?} {:?} {variables:?} {rows:?} {indicators:?} {sets:?}", model.sense(), terms(&model.objective()))
}

/// Neither reader may panic, and a model that is read must come back the same from both writers.
pub fn read_and_write(data: &[u8], format: Format) {
    let Ok(model) = Model::read_from(data, "input", format) else { return };
    if let Ok(exact) = ExactModel::read_from(data, "input", format) {
        assert_eq!(exact.model().num_vars(), model.num_vars());
    }
    for format in [Format::Mps, Format::Lp] {
        let folder = tempfile::tempdir().expect("the temporary folder is writable");
        let path = folder.path().join("model");
        match model.write_as(&path, format) {
            Ok(()) => assert_eq!(numbers(&Model::read(&path).unwrap()), numbers(&model), "{format:?}"),
            Err(error) => assert!(error.to_string().contains("MPS cannot hold"), "{error}"),
        }
    }
}

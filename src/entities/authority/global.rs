//! What is worked out once for a graph: the transfer rates and matrix, and every entity's global ObjectRank.

use super::matrix::Matrix;
use super::rates::Rates;
use super::spread::Spread;
use crate::entities::AuthoritySettings;
use crate::error::Error;
use crate::graph::{Array, BadSection, Graph, SectionWriter, Sections};
use crate::summary::Summary;

/// Authority does not go round a cycle in amounts below this, for each edge, of what an entity starts
/// with. Global ranks serve to order things, so the last few percent are not worth more passes.
const NEGLIGIBLE: f32 = 0.005;

pub(crate) struct Authority {
    pub(in crate::entities) settings: AuthoritySettings,
    pub(in crate::entities) rates: Rates,
    pub(super) matrix: Matrix,
    /// By entity id. An entity that nothing leads to has 1.
    pub global: Array<f32>,
}

impl Authority {
    /// `earlier` ranks of the same graph, under other settings, shorten the work.
    pub fn derive(
        graph: &Graph,
        summary: &Summary,
        settings: &AuthoritySettings,
        earlier: Option<&Self>,
    ) -> Result<Self, Error> {
        settings.check()?;
        let rates = Rates::derive(graph, summary, settings);
        let matrix = Matrix::new(graph, &rates, settings.damping);
        if !graph.remote.totals.relations.is_empty() {
            // Nothing can flow over edges that stay at an endpoint, so their number stands in for it.
            let global =
                matrix.entities().map(|entity| (graph.degree(entity) as f32).sqrt().max(1.0)).collect();
            return Ok(Self { settings: settings.clone(), rates, matrix, global });
        }
        let mut spread = Spread::new(&matrix, matrix.entities().map(|entity| (entity, 1.0)));
        if let Some(earlier) = earlier {
            spread.start_from(&earlier.global);
        }
        spread.settle(NEGLIGIBLE);
        let global = matrix.entities().map(|entity| spread.rank(entity).max(1.0)).collect();
        Ok(Self { settings: settings.clone(), rates, matrix, global })
    }

    pub fn settings(&self) -> &AuthoritySettings {
        &self.settings
    }

    pub fn save(&self, out: &mut SectionWriter<'_>) -> std::io::Result<()> {
        out.json("authority.rates", &(&self.settings, &self.rates))?;
        out.lists("authority.matrix", &self.matrix.0)?;
        out.array("authority.global", &self.global)
    }

    pub fn restore(saved: &Sections, graph: &Graph) -> Result<Self, BadSection> {
        let ((settings, rates), global) = (saved.json("authority.rates")?, saved.array("authority.global")?);
        let (matrix, count) = (Matrix(saved.lists("authority.matrix")?), graph.terms.first_literal());
        let last = if saved.untouched { None } else { matrix.0.items.iter().map(|edge| edge.target.0).max() };
        let sizes = [global.len(), matrix.entities().len()];
        BadSection::unless(sizes == [count.index(); 2] && last < Some(count.0), "authority")?;
        Ok(Self { settings, rates, matrix, global })
    }
}

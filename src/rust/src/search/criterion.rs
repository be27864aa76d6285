//! What is maximised: a measure of fit, less a penalty for size.

/// How the fit of a family is measured. Only factors that are counted have a choice.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fit {
    /// The maximised log-likelihood.
    Likelihood,
    /// The quotient normalised maximum likelihood.
    Qnml,
    /// The Dirichlet marginal likelihood.
    Dirichlet,
}

/// The price of a network's size, with n rows and p nodes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Penalty {
    /// What a parameter costs, in multiples of log n.
    pub parameter: f64,
    /// What an arc costs besides, in multiples of log p.
    pub arc: f64,
}

impl Penalty {
    /// That of the BIC.
    pub const BIC: Self = Self { parameter: 0.5, arc: 0.0 };

    /// That of the extended BIC, with γ = 1/2.
    pub const EXTENDED_BIC: Self = Self { parameter: 0.5, arc: 2.0 };

    /// The cost of a parameter, in `n` rows.
    pub fn of_parameter(self, n: f64) -> f64 {
        self.parameter * n.ln()
    }

    /// The further cost of an arc, among `p` nodes.
    pub fn of_arc(self, p: usize) -> f64 {
        self.arc * (p as f64).ln()
    }
}

/// The fit and the penalty of the score that R calls `name`, if there is one.
pub fn criterion_named(name: &str) -> Option<(Fit, Penalty)> {
    let for_arcs = |arc: f64| Penalty { parameter: 0.0, arc };
    Some(match name {
        "loglik" => (Fit::Likelihood, for_arcs(0.0)),
        "bic" => (Fit::Likelihood, Penalty::BIC),
        "ebic" => (Fit::Likelihood, Penalty::EXTENDED_BIC),
        // For halves of the rows, whose vote makes up for the lighter penalty.
        "halves" => (Fit::Likelihood, Penalty { arc: 0.5, ..Penalty::BIC }),
        "qnml" => (Fit::Qnml, for_arcs(0.0)),
        "dirichlet" => (Fit::Dirichlet, for_arcs(1.0)),
        _ => return None,
    })
}

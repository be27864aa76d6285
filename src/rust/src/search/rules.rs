//! The arcs that a network must have, and those that it may not.

/// A limit on the parents, a whitelist and a blacklist.
#[derive(Debug, Clone)]
pub struct Rules {
    /// The most parents that a node may have, its required ones included.
    pub max_parents: usize,
    /// Each node's required parents, in increasing order. They make no cycle.
    pub required: Vec<Vec<usize>>,
    /// Each node's forbidden parents, in increasing order.
    banned: Vec<Vec<usize>>,
    /// For each node: pairs to try as parents together, since neither may pay alone.
    pub pairs: Vec<Vec<(usize, usize)>>,
}

impl Rules {
    /// For `p` nodes. Arcs are (parent, child), and one that is in both lists is required.
    pub fn new(
        p: usize,
        max_parents: usize,
        whitelist: &[(usize, usize)],
        blacklist: &[(usize, usize)],
    ) -> Self {
        let by_child = |arcs: &[(usize, usize)]| {
            let mut parents = vec![Vec::new(); p];
            arcs.iter().for_each(|&(parent, child)| parents[child].push(parent));
            parents.iter_mut().for_each(|parents| parents.sort_unstable());
            parents
        };
        Self {
            max_parents,
            required: by_child(whitelist),
            banned: by_child(blacklist),
            pairs: vec![Vec::new(); p],
        }
    }

    /// The same lists, with another limit.
    pub fn with_limit(&self, max_parents: usize) -> Self {
        Self { max_parents, ..self.clone() }
    }

    /// Whether there is a limit and nothing else.
    pub fn has_no_lists(&self) -> bool {
        self.required.iter().chain(&self.banned).all(Vec::is_empty)
    }

    /// Whether the arc must be there.
    pub fn requires(&self, parent: usize, child: usize) -> bool {
        self.required[child].contains(&parent)
    }

    /// Whether the lists keep the arc from being reversed.
    pub fn fixes(&self, (parent, child): (usize, usize)) -> bool {
        self.requires(parent, child) || !self.allows(child, parent)
    }

    /// Whether `child` may have just these `parents`.
    pub fn admits(&self, child: usize, parents: &[usize]) -> bool {
        parents.len() <= self.max_parents
            && parents.iter().all(|&parent| self.allows(parent, child))
            && self.required[child].iter().all(|parent| parents.contains(parent))
    }

    /// Whether the arc may be there.
    pub fn allows(&self, parent: usize, child: usize) -> bool {
        self.banned[child].binary_search(&parent).is_err() || self.requires(parent, child)
    }
}

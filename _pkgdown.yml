template:
  bootstrap: 5

reference:
  - title: Choose an algorithm
    contents: [assess_sparsity, summary.bnsparsity_assessment, plot.bnsparsity_assessment, sparsity_profile, bnlearn_data]
  - title: Topics
    contents: [bnsparsity-package, bnsparsity-input, bnsparsity-missing, bnsparsity-related, bnsparsity-scores, bnsparsity-hidden, bnsparsity-verdict, bnsparsity-missed, bnsparsity-model, bnsparsity-graphs]
  - title: Test a sparsity assumption
    contents: [indegree_bound, parents_test, graph_test, plot.bnsparsity_graph_test, tree_test, max_eigen_test]
  - title: Estimate the spectrum
    contents: [precision_spectrum, spectrum-methods, normalized_precision]
  - title: Fit and compare networks
    contents: [best_network, summary.bnsparsity_network, predict.bnsparsity_network, simulate.bnsparsity_network, logLik.bnsparsity_network, fitted.bnsparsity_network, arc_stability, stability-methods, chow_liu, tree-methods, bnsparsity-export, network_equality_test]
  - title: Simulate and plan a study
    contents:
      - sparsity_power
      - random_network
      - as_network
      - network-methods
      - network_covariance
      - simulate_data
      - psoriasis_sim

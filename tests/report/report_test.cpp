#include <gmock/gmock.h>

#include <limits>

#include "example.hpp"
#include "linalg/random.hpp"
#include "well_formed.hpp"

namespace spinnerfit::report {
namespace {

using testing::HasSubstr;
using testing::Not;
using testing::UnorderedElementsAre;

/// The files' paths, after checking that each figure is sound and stands in the page.
std::vector<std::string> checked_paths(const Example& example) {
  const std::vector<Document> documents = example.documents();
  std::vector<std::string> paths;
  for (const Document& document : documents) {
    paths.push_back(document.path);
    if (!document.path.ends_with(".svg")) continue;
    expect_well_formed(document.content);
    EXPECT_NE(documents[0].content.find(document.content), std::string::npos) << document.path;
  }
  return paths;
}

TEST(FitReport, HasEveryFigureAndTheViewersFiles) {
  EXPECT_THAT(checked_paths(Example()),
              UnorderedElementsAre("report.html", "figures/estimate_by_cluster.svg",
                                   "figures/estimate_by_network.svg", "figures/eigenvalues.svg",
                                   "figures/cluster_graph.svg", "figures/cluster_members.svg",
                                   "figures/brain_views.svg", "figures/cross_validation.svg",
                                   "figures/held_out.svg", "brainnet.node", "brainnet.edge"));
}

TEST(FitReport, AnEmptyModelOfNamelessRegionsSaysSo) {
  Example example;
  example.dataset.regions.clear();
  example.fit.standardized = Matrix(10, 10);
  example.fit.n_edges = 0;
  EXPECT_THAT(checked_paths(example), UnorderedElementsAre("report.html", "figures/held_out.svg",
                                                           "figures/cross_validation.svg"));
  EXPECT_THAT(example.file(), HasSubstr("The model is empty"));
}

TEST(FitReport, ServesRectangularMatrices) {
  const Example example(Layout::general(8, 30));
  EXPECT_THAT(checked_paths(example), Not(testing::Contains("brainnet.node")));
  EXPECT_THAT(example.file("figures/estimate.svg"), HasSubstr(R"(data-rows="0 1 2 3 4 5 6 7")"));
  EXPECT_THAT(example.file("figures/eigenvalues.svg"), HasSubstr("Singular value 1: 2<"));
  EXPECT_THAT(example.file("figures/cluster_graph.svg"), HasSubstr("row R5 – column 7: −0.25"));
}

TEST(FitReport, ServesEveryGridWithCellsThatHaveNoFit) {
  for (const auto& [rows, cols] : {std::pair{3, 4}, {1, 5}, {5, 1}, {1, 2}}) {
    Example example;
    example.set_grid(rows, cols);
    example.fit.tuning->cells[0].error = std::numeric_limits<double>::infinity();
    example.fit.tuning->cells[0].standard_error = std::numeric_limits<double>::quiet_NaN();
    example.fit.tuning->chosen = 1;
    const std::string figure = example.file("figures/cross_validation.svg");
    expect_well_formed(figure);
    EXPECT_THAT(figure, HasSubstr("No penalty: no fit"));
    EXPECT_EQ(figure.find("Nuclear-norm penalty") != std::string::npos, rows > 1);
    EXPECT_EQ(figure.find("L1 penalty") != std::string::npos, cols > 1);
  }
}

TEST(FitReport, TheElasticNetsAxesNameWhatChangesAlongThem) {
  Example example;
  example.options.method = Method::elastic_net;
  std::vector<Cell>& cells = example.fit.tuning->cells;
  for (Cell& cell : cells) cell.penalties = {0.0, cell.penalties.l1, cell.penalties.nuclear};
  EXPECT_THAT(example.file("figures/cross_validation.svg"), HasSubstr(">Ridge penalty<"));

  for (Cell& cell : cells) cell.penalties.ridge = (3 - cell.penalties.ridge) * cell.penalties.l1;
  EXPECT_THAT(example.file("figures/cross_validation.svg"), HasSubstr(">Ratio of the ridge"));
}

TEST(FitReport, TheMethodsTellWhatWasFixedAndWhatWasTuned) {
  Example example;
  example.options.lambda_nuclear = 2.0;
  example.options.rule = Rule::one_standard_error;
  example.dataset.cohort.folds = example.fit.tuning->folds;
  EXPECT_THAT(example.file(),
              HasSubstr("The nuclear-norm penalty was fixed at 2. We chose the L1 penalty (0.5) "
                        "from 12 candidates by 3-fold cross-validation (given folds), taking the "
                        "most penalised one within a standard error"));

  example.options.lambda_l1 = 0.5;
  example.options.standardize = false;
  example.fit.tuning.reset();
  example.fit.status = Status::not_converged;
  const std::string page = example.file();
  EXPECT_THAT(page, Not(HasSubstr("-fold")));
  EXPECT_THAT(page, Not(HasSubstr("Standardised")));
  EXPECT_THAT(page, HasSubstr("did not converge"));
}

TEST(FitReport, CpmClaimsNoPenaltyCertificateOrOptimism) {
  Example example;
  example.options.method = Method::cpm;
  example.set_grid(1, 1);
  const std::string page = example.file();
  EXPECT_THAT(page, HasSubstr("Held-out predictions came from 3-fold"));
  for (const char* claim : {"L1", "duality", "ptimistic"}) EXPECT_THAT(page, Not(HasSubstr(claim)));
}

TEST(FitReport, AdaptiveShowsItsWeightsAndLimitsItsCertificate) {
  Example example;
  example.options.method = Method::adaptive;
  EXPECT_THAT(example.file(), HasSubstr("that of plain SpINNEr"));

  example.fit.adaptive_weights = Matrix(10, 10, 2.0);
  example.fit.tuning->cells.push_back({{2.0, 0.5, 0.0}, 4, 0.2, 0.05, 0.0});
  example.fit.tuning->chosen = 12;
  EXPECT_THAT(checked_paths(example),
              testing::IsSupersetOf({"figures/adaptive_weights.svg", "figures/reweighting.svg"}));
  EXPECT_THAT(example.file(), HasSubstr("covers only its last weighted problem"));
  EXPECT_THAT(example.file(), HasSubstr("rounds of reweighting (4)"));
}

TEST(FitReport, BinomialStatesThePositiveClass) {
  Example example;
  example.options.family = Family::binomial;
  example.dataset.negative_class = "Control";
  example.dataset.positive_class = "ADHD";
  EXPECT_THAT(example.file("figures/held_out.svg"),
              HasSubstr("Held-out probability of Age = ADHD"));
  EXPECT_THAT(example.file(), HasSubstr("logistic model of ADHD against Control"));
}

TEST(FitReport, SumsEachEdgeOnceByNetworkPair) {
  // R1 to R5 are visual, so two of the three negative edges join the networks.
  EXPECT_THAT(Example().file(),
              HasSubstr(R"(<td>Motor</td><td>Visual</td><td class="number">2</td>)"
                        R"(<td class="number">0</td><td class="number">−0.5<)"));
}

TEST(FitReport, UsersTextStaysText) {
  const std::string markup = "</svg><b x=\"'>&\x01\xff";
  Example example;
  example.options.family = Family::binomial;
  example.dataset.regions[0].name = example.dataset.regions[0].network = markup;
  example.dataset.outcome_name = example.dataset.positive_class = markup;
  example.dataset.warnings = {markup};
  example.dataset.subjects.assign(12, markup);
  checked_paths(example);
  for (const char* raw : {"<b x", "\x01", "\xff"}) EXPECT_THAT(example.file(), Not(HasSubstr(raw)));
}

TEST(FitReport, BrainNetFilesCoverThePlacedRegions) {
  Example example;
  example.dataset.regions[0].name = "Left pole #1";
  example.dataset.regions[1].position.reset();
  EXPECT_THAT(example.file("brainnet.node"),
              testing::StartsWith("50\t0\t40\t1\t1\tLeft_pole__1\n"));
  const std::string edges = example.file("brainnet.edge");
  EXPECT_THAT(edges, testing::StartsWith("0\t0.5\t0.5\t0\t0\t0\t0\t0\t0\n0.5\t0\t0.5\t"));
  EXPECT_EQ(std::count(edges.begin(), edges.end(), '\n'), 9);
}

TEST(FitReport, CoordinatesOutsideAHumanHeadGetNoOutline) {
  Example example;
  EXPECT_THAT(example.file("figures/brain_views.svg"), HasSubstr("<path"));
  for (io::Region& region : example.dataset.regions) (*region.position)[0] += 100;
  EXPECT_THAT(example.file("figures/brain_views.svg"), Not(HasSubstr("<path")));
}

TEST(FitReport, ADenseEstimateOf392RegionsStaysUnderFiveMegabytes) {
  Example example(Layout::symmetric(392));
  Random random(1);
  std::vector<double> edges(example.dataset.cohort.layout.edges());
  for (double& edge : edges) edge = 1e-4 * (random.uniform() - 0.5);
  example.fit.standardized = example.dataset.cohort.layout.unpack(edges);
  const Cluster cluster{1, {0, 1}, {0.7, 0.7}, 1.0};
  const auto documents = fit_report(example.dataset, example.options, example.fit, {cluster});
  EXPECT_LT(documents[0].content.size(), 5'000'000);
}

}  // namespace
}  // namespace spinnerfit::report

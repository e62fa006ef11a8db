// The whole matrix: two quadratic forms in the outcome. The first sums the edges' squared
// correlations, and sees effects along the leading components. The second damps those, as ridge
// regression does, and sees effects that are spread over the rest.
#include <array>
#include <vector>

#include "analysis/test/statistics/statistic.hpp"
#include "linalg/lapack.hpp"

namespace spinnerfit {
namespace {

class GlobalScorer : public Scorer {
 public:
  explicit GlobalScorer(const ScorerInputs& inputs) : data_(inputs.data) {
    const Vector& variances = data_.components.variances;
    gains_.resize(variances.size(), 2);
    gains_.col(0) = variances / variances.mean();
    gains_.col(1) = variances.array() / (variances.array() + variances.mean());
    // Among subjects of unequal variance and equal weight, damping favours the classes' contrast.
    if (std::ssize(inputs.units) == data_.sample.size() && data_.whole.roots().isOnes(0.0))
      gains_.col(1) = gains_.col(0);
    own_ = Dense::Zero(data_.sample.size(), 2);
    for (Index k = 0; k < variances.size(); ++k) {
      const Vector squares = data_.components.scores.col(k).cast<double>().cwiseAbs2();
      for (Index form = 0; form < 2; ++form) own_.col(form) += gains_(k, form) * squares;
    }
    own_.array().colwise() /= data_.whole.freedom().array().max(1e-3);
    for (const std::vector<Index>& members : inputs.units) {
      if (members.size() == 1) continue;
      own_(members, Eigen::all).setZero();
      const Dense scores = data_.components.scores(members, Eigen::all).cast<double>();
      UnitProducts& unit = units_.emplace_back(UnitProducts{members, {}});
      for (Index form = 0; form < 2; ++form) {
        unit.products[form] =
            product(scores * gains_.col(form).asDiagonal(), Form::plain, scores, Form::transposed);
      }
    }

    Dense pilot(2, inputs.pilot.size());
    for (Index j = 0; j < pilot.cols(); ++j) pilot.col(j) = forms(inputs.pilot[j].outcome);
    scale_ = PilotScale(pilot);
  }

  [[nodiscard]] double best(const Relabelling& relabelling) const override {
    return scale_.standardize(forms(relabelling.outcome)).maxCoeff();
  }

  [[nodiscard]] Findings find(const Relabelling& observed, Workers& /*workers*/) const override {
    return {best(observed)};
  }

 private:
  struct UnitProducts {
    std::vector<Index> members;
    std::array<Dense, 2> products;
  };

  [[nodiscard]] Vector forms(const Vector& outcome) const {
    const Vector contrast = data_.whole.contrast(outcome);
    const VectorOf<float> single = contrast.cast<float>();
    const VectorOf<float> along = data_.components.scores.transpose() * single;
    Vector values(2);
    for (Index form = 0; form < 2; ++form) {
      values[form] = gains_.col(form).dot(along.cast<double>().cwiseAbs2()) -
                     own_.col(form).dot(contrast.cwiseAbs2());
      for (const auto& [members, products] : units_) {
        const Vector own = contrast(members);
        values[form] -= own.dot(products[form] * own);
      }
    }
    return values;
  }

  const TestData& data_;
  /// Each component's weight in each form.
  Dense gains_;
  /// Each subject's product with itself. It tells of variances, not of means, so it is taken out.
  Dense own_;
  /// The same for the members of each unit that gets one random sign.
  std::vector<UnitProducts> units_;
  PilotScale scale_;
};

}  // namespace

std::unique_ptr<Scorer> make_global(const ScorerInputs& inputs) {
  return std::make_unique<GlobalScorer>(inputs);
}

}  // namespace spinnerfit

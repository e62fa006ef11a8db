#include "analysis/test/statistics/scan/edge_precision.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "linalg/lapack.hpp"
#include "linalg/parallel.hpp"

namespace spinnerfit {
namespace {

/// An edge should stand out from the rest, which a diffuse effect or noisy subjects may widen. With
/// few edges a block may be most of them.
float typical_spread(const VectorOf<float>& surprises) {
  std::vector<float> sizes;
  sizes.reserve(surprises.size());
  for (const float surprise : surprises) {
    if (surprise != 0.0F) sizes.push_back(std::abs(surprise));
  }
  if (sizes.size() < 200) return 1.0F;
  const auto middle = sizes.begin() + std::ssize(sizes) / 2;
  std::nth_element(sizes.begin(), middle, sizes.end());
  // The median size of a standard normal value.
  return std::max(*middle / 0.6745F, 1.0F);
}

}  // namespace

EdgePrecision::EdgePrecision(const EdgeModel& model, const BlockVariance& variance,
                             const Layout& layout, Workers& workers)
    : layout_(layout), before_(layout.edges()) {
  // The model is rough, and real effects are smooth too, so it is drawn towards independence.
  constexpr double shrinkage = 0.4;
  std::array<VectorOf<float>, 2> roots;
  for (const int side : {0, 1}) {
    DenseOf<float> vectors = variance.likeness(side);
    const Vector values = diagonalize(vectors);
    for (Index k = 0; k < values.size(); ++k) {
      vectors.col(k) /= static_cast<float>(std::sqrt((1.0 - shrinkage) * values[k] + shrinkage));
    }
    roots[side] = vectors.rowwise().norm();
    for (Index k = 0; k < values.size(); ++k) vectors.row(k) /= roots[side][k];
    inverses_[side] = product<float>(vectors, Form::plain, vectors, Form::transposed);
  }
  layout.for_each_edge(
      [&](Index edge, Index row, Index col) { before_[edge] = roots[0][row] * roots[1][col]; });

  // The subjects' own residuals tell how much each surprise varies.
  VectorOf<float> squares = VectorOf<float>::Zero(before_.size());
  for (Index i = 0; i < model.residuals.rows(); ++i) {
    workers.checkpoint();
    squares += times(before_.cwiseProduct(model.residuals.row(i).transpose())).cwiseAbs2();
  }
  after_ = squares.cwiseMax(1e-2F).cwiseSqrt().cwiseInverse();
}

EdgeViews EdgePrecision::views(std::span<const float> t, const EdgeSet& left_out) const {
  EdgeViews both{Eigen::Map<const VectorOf<float>>(t.data(), std::ssize(t)), {}};
  for (const std::size_t edge : left_out) both.t[static_cast<Index>(edge)] = 0.0F;
  VectorOf<float> values = before_.cwiseProduct(both.t.cwiseMin(clearest_t).cwiseMax(-clearest_t));
  if (!left_out.empty()) impute(values, left_out);
  both.surprises = times(values);
  for (Index edge = 0; edge < values.size(); ++edge) {
    both.surprises[edge] *= both.t[edge] == 0.0F ? 0.0F : after_[edge];
  }
  both.surprises /= typical_spread(both.surprises);
  return both;
}

VectorOf<float> EdgePrecision::times(const VectorOf<float>& values) const {
  DenseOf<float> full = DenseOf<float>::Zero(inverses_[0].rows(), inverses_[1].rows());
  layout_.for_each_edge([&](Index edge, Index row, Index col) {
    full(row, col) = values[edge];
    if (layout_.is_symmetric()) full(col, row) = values[edge];
  });
  full = product<float>(inverses_[0], Form::plain, full, Form::plain);
  full = product<float>(full, Form::plain, inverses_[1], Form::plain);
  VectorOf<float> packed(values.size());
  layout_.for_each_edge([&](Index edge, Index row, Index col) { packed[edge] = full(row, col); });
  return packed;
}

void EdgePrecision::impute(VectorOf<float>& values, const EdgeSet& edges) const {
  VectorOf<float> among = VectorOf<float>::Zero(values.size());
  for (const std::size_t edge : edges) among[static_cast<Index>(edge)] = 1.0F;
  // By conjugate gradients.
  VectorOf<float> rest = -among.cwiseProduct(times(values));
  VectorOf<float> direction = rest;
  for (int step = 0; step < 50 && !rest.isZero(0.01F); ++step) {
    const VectorOf<float> image = among.cwiseProduct(times(direction));
    const float squares = rest.squaredNorm();
    const float length = squares / direction.dot(image);
    values += length * direction;
    rest -= length * image;
    direction = rest + rest.squaredNorm() / squares * direction;
  }
}

VectorOf<float> EdgePrecision::crosstalk(const VectorOf<float>& effects) const {
  // Few edges have an effect, so only their columns take part in the product.
  DenseOf<float> left = DenseOf<float>::Zero(inverses_[0].rows(), inverses_[1].rows());
  layout_.for_each_edge([&](Index edge, Index row, Index col) {
    if (effects[edge] == 0.0F) return;
    left.col(col) += effects[edge] * inverses_[0].col(row);
    if (layout_.is_symmetric()) left.col(row) += effects[edge] * inverses_[0].col(col);
  });
  DenseOf<float> right(left.cols(), left.cols());
  Index used = 0;
  for (Index col = 0; col < left.cols(); ++col) {
    if (left.col(col).isZero(0.0F)) continue;
    left.col(used) = left.col(col);
    right.col(used++) = inverses_[1].col(col);
  }
  VectorOf<float> sums = -effects;
  if (used == 0) return sums;
  const DenseOf<float> full =
      product<float>(left.leftCols(used), Form::plain, right.leftCols(used), Form::transposed);
  layout_.for_each_edge([&](Index edge, Index row, Index col) { sums[edge] += full(row, col); });
  return sums;
}

}  // namespace spinnerfit

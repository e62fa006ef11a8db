// A subject's matrix or vector as a row of edges, by the rules that the command applies to files.
#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/edge_order.hpp"
#include "cohort/edge_rows.hpp"
#include "cohort/label_order.hpp"
#include "cohort/symmetry.hpp"
#include "cohort/variances.hpp"
#include "host/matrices.hpp"

namespace spinnerfit::host {
namespace {

using io::EdgeOrder;

Extents kept_places(const io::Axis& axis) {
  Extents places = io::in_order(axis.names.size());
  std::erase_if(places,
                [&](std::size_t at) { return std::ranges::binary_search(axis.dropped, at); });
  return places;
}

/// With the number of regions known, a vector's length tells if it has the diagonal.
EdgeOrder order_of_rows(const GivenMatrices& matrices, const Layout& layout) {
  const Extents& size = matrices.values.shape;
  if (!matrices.holds_vectors()) {
    if (size[1] == layout.rows() && size[2] == layout.cols()) return EdgeOrder::full;
    throw InputError(message("the matrices of ", matrices.name, " are ", size[1], " x ", size[2],
                             ", but ", layout.rows(), " x ", layout.cols(), " are needed"));
  }
  std::vector orders{EdgeOrder::lower, EdgeOrder::lower_diagonal, EdgeOrder::full};
  if (matrices.order) orders = {*matrices.order};
  if (!layout.is_symmetric()) orders = {EdgeOrder::full};
  std::string lengths;
  for (const EdgeOrder order : orders) {
    const std::size_t length =
        layout.is_symmetric() ? row_length(order, layout.rows()) : layout.edges();
    if (length == size[1]) return order;
    lengths += message(lengths.empty() ? "" : " or ", length);
  }
  if (size == Extents{layout.rows(), layout.cols()}) {
    throw InputError(message(matrices.name,
                             " is one matrix, but a stack is needed; for one subject, give ",
                             matrices.name, "[None]"));
  }
  throw InputError(message(matrices.name, " has ", size[1], " columns of edges, but matrices of ",
                           layout.rows(), " x ", layout.cols(), " have ", lengths));
}

class Packer {
 public:
  Packer(const GivenMatrices& matrices, const io::Recipe& recipe, const Session& session)
      : matrices_(matrices),
        recipe_(recipe),
        session_(session),
        symmetric_(recipe.shape == Shape::symmetric),
        rows_(kept_places(recipe.rows)),
        cols_(symmetric_ ? rows_ : kept_places(recipe.columns)),
        full_(recipe.rows.names.size(), (symmetric_ ? recipe.rows : recipe.columns).names.size()),
        order_(order_of_rows(matrices, symmetric_ ? Layout::symmetric(full_.rows())
                                                  : Layout::general(full_.rows(), full_.cols()))) {}

  /// With `narrow`, in single precision, or nothing if that would round an edge.
  std::optional<Cohort> pack(bool narrow) {
    Cohort cohort;
    const Layout layout = cohort.layout = io::layout_of(recipe_);
    const std::size_t count = matrices_.count();
    const auto singles = std::make_shared<std::vector<float>>(narrow ? count * layout.edges() : 0);
    if (narrow) cohort.single_edges = {{singles, singles->data()}, count, layout.edges()};
    if (!narrow) cohort.edges = Matrix(count, layout.edges());
    const bool covariances =
        symmetric_ && order_ == EdgeOrder::full && recipe_.transform == io::Transform::none;
    if (covariances) cohort.diagonals = Matrix(count, rows_.size());
    std::vector<double> edges(layout.edges());
    for (std::size_t i = 0; i < count; ++i) {
      read_edges(i, layout, edges);
      if (narrow) {
        if (!std::ranges::all_of(edges, is_single)) return std::nullopt;
        std::ranges::copy(edges, singles->data() + i * edges.size());
      } else {
        std::ranges::copy(edges, cohort.edges.row(i).begin());
      }
      for (std::size_t k = 0; k < cohort.diagonals.cols(); ++k) {
        cohort.diagonals(i, k) = io::variance_in(full_(rows_[k], rows_[k]));
      }
    }
    if (!io::holds_variances(cohort.diagonals)) cohort.diagonals = {};
    if (!matrices_.may_be_missing) require_complete(cohort);
    return cohort;
  }

 private:
  static bool is_missing(double value) { return std::isnan(value); }
  static bool is_single(double value) {
    return static_cast<float>(value) == value || is_missing(value);
  }

  void read_edges(std::size_t i, const Layout& layout, std::vector<double>& edges) {
    order_ == EdgeOrder::full ? read_whole(i) : read_triangle(i);
    layout.for_each_edge([&](std::size_t edge, std::size_t row, std::size_t col) {
      edges[edge] = edge_value(i, rows_[row], cols_[col]);
    });
    if (!edges.empty() && std::ranges::all_of(edges, is_missing)) {
      session_.refuse("empty", "{0} contains NaN at every edge; leave that subject out", matrix(i),
                      session_.place(i));
    }
  }

  [[nodiscard]] std::string matrix(std::size_t i) const {
    return session_.say("matrix", "{0}[{1}]", matrices_.name, session_.place(i));
  }
  [[nodiscard]] std::string entry(std::size_t row, std::size_t col) const {
    return message('[', session_.place(row), ", ", session_.place(col), ']');
  }
  /// An edge of a symmetric matrix is named in the lower triangle.
  [[nodiscard]] std::string edge_name(std::size_t row, std::size_t col) const {
    return symmetric_ ? entry(std::max(row, col), std::min(row, col)) : entry(row, col);
  }
  [[nodiscard]] std::ptrdiff_t start_of(std::size_t i) const {
    return static_cast<std::ptrdiff_t>(i) * matrices_.values.strides[0];
  }

  void read_triangle(std::size_t i) {
    const std::ptrdiff_t start = start_of(i);
    for (std::size_t b = 0; b < full_.rows(); ++b) {
      for (std::size_t a = 0; a < b + (has_diagonal(order_) ? 1 : 0); ++a) {
        const auto place = static_cast<std::ptrdiff_t>(place_in_row(order_, full_.rows(), a, b));
        full_(a, b) = full_(b, a) =
            matrices_.values.at(start + place * matrices_.values.strides[1]);
      }
    }
  }

  void read_whole(std::size_t i) {
    const auto& strides = matrices_.values.strides;
    const std::ptrdiff_t across = strides.back();
    const std::ptrdiff_t down =
        strides[1] * static_cast<std::ptrdiff_t>(matrices_.holds_vectors() ? full_.cols() : 1);
    for (std::size_t row = 0; row < full_.rows(); ++row) {
      const std::ptrdiff_t start = start_of(i) + static_cast<std::ptrdiff_t>(row) * down;
      std::ptrdiff_t col = 0;
      for (double& value : full_.row(row)) value = matrices_.values.at(start + col++ * across);
    }
    if (!symmetric_) return;
    io::mirror_lone_triangle(full_);
    const auto pair = recipe_.symmetrize ? std::nullopt : io::find_asymmetry(full_);
    if (!pair) return;
    const auto [a, b] = *pair;
    session_.refuse("asymmetric",
                    "{0} is not symmetric: {1} is {2}, but {3} is {4}. Use shape='general' for "
                    "directed data, or average the two",
                    matrix(i), entry(a, b), full_(a, b), entry(b, a), full_(b, a),
                    session_.place(i));
  }

  [[nodiscard]] double edge_value(std::size_t i, std::size_t a, std::size_t b) const {
    const double given = symmetric_ ? 0.5 * full_(a, b) + 0.5 * full_(b, a) : full_(a, b);
    const double value = transformed(given);
    if (std::isfinite(value) || std::isnan(given)) return value;
    if (std::isinf(given)) {
      session_.refuse("infinite", "{0} contains infinity at the edge {1}", matrix(i),
                      edge_name(a, b), session_.place(i), matrices_.name);
    }
    throw InputError(message(matrix(i), " has the value ", given, ", but the model's transform, ",
                             name_of(recipe_.transform), ", needs ",
                             recipe_.transform == io::Transform::log1p
                                 ? "values above -1"
                                 : "correlations strictly between -1 and 1"));
  }

  [[nodiscard]] double transformed(double value) const {
    switch (recipe_.transform) {
      case io::Transform::fisher_z:
        return std::atanh(value);
      case io::Transform::inverse_fisher_z:
        return std::tanh(value);
      case io::Transform::log1p:
        return std::log1p(value);
      case io::Transform::none:
        break;
    }
    return value;
  }

  void require_complete(const Cohort& cohort) const {
    const EdgeRows rows(cohort);
    if (!rows.has_missing()) return;
    Names subjects;
    std::string first;
    for (std::size_t i = 0; i < rows.rows(); ++i) {
      const std::vector<double> edges = rows.row(i);
      if (std::ranges::none_of(edges, is_missing)) continue;
      subjects.push_back(message(session_.place(i)));
      if (!first.empty()) continue;
      cohort.layout.for_each_edge([&](std::size_t edge, std::size_t row, std::size_t col) {
        if (!first.empty() || !is_missing(edges[edge])) return;
        first = message(matrix(i), " contains NaN at the edge ", edge_name(rows_[row], cols_[col]));
      });
    }

    throw InputError(message(
        matrices_.name, " has missing edges in ", subjects.size(), " of its matrices (",
        io::listed(subjects), "): ", first, ". ",
        session_.say("for_gaps", "A fit with missing='mean' gives each the training mean")));
  }

  const GivenMatrices& matrices_;
  const io::Recipe& recipe_;
  const Session& session_;
  bool symmetric_;
  /// The places of the regions that the recipe keeps.
  Extents rows_;
  Extents cols_;
  /// The subject's matrix, with every region.
  Matrix full_;
  EdgeOrder order_;
};

}  // namespace

Cohort pack_matrices(const GivenMatrices& matrices, const io::Recipe& recipe,
                     const Session& session) {
  Packer packer(matrices, recipe, session);
  const bool narrow = matrices.values.singles && matrices.may_stay_single;
  std::optional<Cohort> cohort = packer.pack(narrow);
  if (!cohort) cohort = packer.pack(false);
  return std::move(cohort).value_or(Cohort());
}

}  // namespace spinnerfit::host

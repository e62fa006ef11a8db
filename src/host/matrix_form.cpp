// The size and the kind of the matrices that an array holds.
#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/edge_order.hpp"
#include "analysis/triangle_order.hpp"
#include "cohort/edge_rows.hpp"
#include "cohort/labels.hpp"
#include "host/labels.hpp"
#include "host/matrices.hpp"
#include "host/stored.hpp"

namespace spinnerfit::host {
namespace {

using io::EdgeOrder;

Array with_subjects_first(const Value& given, const std::string& name) {
  const auto* array = given["values"].as<Array>();
  if (array == nullptr || array->shape.size() < 2 || array->shape.size() > 3) {
    throw InputError(name + " must hold matrices or vectors, one for each subject");
  }
  Array turned = *array;
  const auto axes = decoded<Extents>(given["axes"]);
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    turned.shape.at(axis) = array->shape.at(axes[axis]);
    turned.strides.at(axis) = array->strides.at(axes[axis]);
  }
  return turned;
}

/// One of a pair of numbers may be -1, for whatever the other leaves.
Layout general_layout(const GivenMatrices& matrices, const Value& shape) {
  const Extents& size = matrices.values.shape;
  const bool named = shape.as<std::string>() != nullptr;
  if (matrices.order.value_or(EdgeOrder::full) != EdgeOrder::full) {
    throw InputError(message("edge_order='", name_of(matrices.order.value_or(EdgeOrder::full)),
                             "' is for symmetric matrices, but the shape is general"));
  }
  if (named && !matrices.holds_vectors()) return Layout::general(size[1], size[2]);
  const std::size_t length = size[1] * (matrices.holds_vectors() ? 1 : size[2]);
  const auto side = static_cast<int>(std::sqrt(static_cast<double>(length)));
  const auto pair = named ? std::vector{side, side} : decoded<std::vector<int>>(shape, "shape");
  const auto extent = [&](int own, int other) -> std::size_t {
    return own < 0 && other > 0 ? length / other : std::max(own, 0);
  };
  const Layout layout = Layout::general(extent(pair[0], pair[1]), extent(pair[1], pair[0]));
  if (layout.edges() == length) return layout;
  throw InputError(message(matrices.name, " has ", length,
                           " values a subject, which do not fill matrices of shape (", pair[0],
                           ", ", pair[1], "); give shape=(rows, columns)"));
}

Matrix first_vectors(const GivenMatrices& matrices, std::size_t count = 200) {
  Array head = matrices.values;
  head.shape[0] = std::min<std::size_t>(head.shape[0], count);
  return matrix_from(head, matrices.name);
}

EdgeOrder guessed_order(const GivenMatrices& matrices, std::size_t side, const Session& session) {
  const GuessedOrder guess = guess_edge_order(first_vectors(matrices));
  if (!guess.doubtful) return guess.order;
  Names readings{message(side + 1, " regions without the diagonal"),
                 message(side, " regions with the diagonal")};
  if (guess.order != EdgeOrder::lower) std::swap(readings[0], readings[1]);
  session.warn(message(matrices.name, " was read as ", readings[0], ", but it could be ",
                       readings[1],
                       ". Say which: edge_order='lower' for nilearn's discard_diagonal=True, or "
                       "else 'lower-diagonal'."));
  return guess.order;
}

Layout symmetric_layout(GivenMatrices& matrices, const Session& session) {
  const Extents& size = matrices.values.shape;
  if (!matrices.holds_vectors()) {
    if (size[1] == size[2]) return Layout::symmetric(size[1]);
    throw InputError(message(matrices.name, " has shape (", size[0], ", ", size[1], ", ", size[2],
                             "), but symmetric matrices need (subjects, p, p). Move the subjects "
                             "to the first axis, or use shape='general' for rectangular matrices"));
  }
  const std::size_t side =
      regions_in_row(matrices.order.value_or(EdgeOrder::lower_diagonal), size[1]);
  if (side == 0) {
    throw InputError(
        message(matrices.name, " has ", size[1], " columns of edges, which is the size of no ",
                matrices.order == EdgeOrder::full ? "square matrix" : "matrix's triangle",
                ". See edge_order, shape and covariate_columns"));
  }
  const EdgeOrder order = matrices.order ? *matrices.order : guessed_order(matrices, side, session);
  matrices.order = order;
  const auto shown = order_by_constant_diagonal(first_vectors(matrices, 1).row(0));
  if (order != EdgeOrder::full && shown && shown != order) {
    session.warn(message("The rows of ", matrices.name,
                         " seem to include a constant diagonal; use edge_order='", name_of(*shown),
                         "'."));
  }
  return Layout::symmetric(regions_in_row(order, size[1]));
}

io::Axis axis_with(const Names& labels, std::size_t count, bool binding) {
  if (labels.size() != count) return {io::counting_labels(count), {}, {}};
  return {labels, binding ? labels : Names(), {}};
}

}  // namespace

GivenMatrices::GivenMatrices(const Value& given)
    : record(given),
      name(text_from(given["name"], "name")),
      values(with_subjects_first(given, name)),
      may_be_missing(text_from(given["missing"], "missing") == "mean") {
  if (!may_be_missing && text_from(given["missing"], "missing") != "error") {
    throw InputError(
        message("unknown missing ", given["missing"].shown(), "; the choices are error, mean"));
  }
  const std::string text = text_from(given["edge_order"], "edge_order");
  try {
    if (!text.empty() && text != "auto") order = io::edge_order_named(text);
  } catch (const InputError& error) {
    throw InputError(message("unknown edge_order: ", error.what(), ", auto"));
  }
}

io::Recipe learn_form(GivenMatrices& matrices, const Session& session) {
  const Value& shape = matrices.record["shape"];
  const auto* text = shape.as<std::string>();
  if (text != nullptr ? !io::is_one_of(*text, {"symmetric", "general"})
                      : shape.items().size() != 2) {
    throw InputError(message("shape is ", shape.shown(),
                             ", but it must be symmetric, general or (rows, columns)"));
  }
  const bool symmetric = text != nullptr && *text == "symmetric";
  const Layout layout =
      symmetric ? symmetric_layout(matrices, session) : general_layout(matrices, shape);
  const RegionLabels labels =
      region_labels(matrices.record["labels"], layout.shape(), matrices.name, session);
  const bool binding = decoded<bool>(matrices.record["binding"]);

  io::Recipe recipe;
  recipe.shape = layout.shape();
  recipe.rows = axis_with(labels.rows, layout.rows(), binding);
  if (!symmetric) recipe.columns = axis_with(labels.columns, layout.cols(), binding);
  if (matrices.holds_vectors()) recipe.edge_order = matrices.order.value_or(EdgeOrder::full);
  if (matrices.may_be_missing) recipe.missing = io::MissingPolicy::mean;
  return recipe;
}

void require_known_variances(const GivenMatrices& matrices) {
  const bool with_diagonal =
      matrices.order == EdgeOrder::lower_diagonal || matrices.order == EdgeOrder::upper_diagonal;
  if (!matrices.holds_vectors() || !with_diagonal) return;
  if (order_with_diagonal(first_vectors(matrices))) return;
  throw InputError(matrices.name +
                   " holds triangles whose diagonal varies and may be scaled; give covariances as "
                   "whole matrices");
}

void warn_of_other_triangle(const GivenMatrices& matrices, const Cohort& packed,
                            const Session& session) {
  const bool upper = matrices.order == EdgeOrder::upper;
  if (!matrices.holds_vectors() || !(upper || matrices.order == EdgeOrder::lower)) return;
  const EdgeRows rows(packed);
  Matrix first(std::min<std::size_t>(rows.rows(), 200), rows.cols());
  for (std::size_t i = 0; i < first.rows(); ++i) rows.read(i, first.row(i));
  if (!other_triangle_fits(packed.layout, first.values(), upper)) return;
  session.warn(message(matrices.name, " was read as ", upper ? "upper" : "lower",
                       " triangles, which probably gives each edge to other regions: the mean "
                       "matrix is a correlation matrix only with edge_order='",
                       upper ? "lower" : "upper", "'."));
}

}  // namespace spinnerfit::host

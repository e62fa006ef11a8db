// The structures that hosts keep or send to other processes. These names are in users' pickles and
// saved R objects, so they must not change.
#pragma once

#include "cohort/recipe.hpp"
#include "host/members.hpp"
#include "spinnerfit/cohort.hpp"
#include "spinnerfit/model.hpp"
#include "spinnerfit/tasks.hpp"

namespace spinnerfit::host {

template <typename Choice, Choice (*named)(std::string_view)>
struct NamedChoice {
  static Value encode(Choice from) { return std::string(name_of(from)); }
  static void decode(const Value& value, std::string_view name, Choice& target) {
    target = named(text_from(value, name));
  }
};
template <>
struct Conversion<io::EdgeOrder> : NamedChoice<io::EdgeOrder, io::edge_order_named> {};
template <>
struct Conversion<io::Transform> : NamedChoice<io::Transform, io::transform_named> {};
template <>
struct Conversion<io::MissingPolicy> : NamedChoice<io::MissingPolicy, io::missing_policy_named> {};

template <>
struct Conversion<Shape> {
  static Value encode(Shape from) { return from == Shape::symmetric ? "symmetric" : "general"; }
  static void decode(const Value& value, std::string_view name, Shape& target) {
    target = text_from(value, name) == "symmetric" ? Shape::symmetric : Shape::general;
  }
};

/// Hosts ask only whether it converged.
template <>
struct Conversion<Status> {
  static Value encode(Status from) { return from == Status::converged; }
  static void decode(const Value& value, std::string_view name, Status& target) {
    target = decoded<bool>(value, name) ? Status::converged : Status::not_converged;
  }
};

template <>
struct Conversion<Layout> {
  static Value encode(const Layout& from) {
    return Record{
        {"shape", host::encode(from.shape())}, {"rows", from.rows()}, {"cols", from.cols()}};
  }
  static void decode(const Value& value, std::string_view name, Layout& target) {
    const auto rows = decoded<std::size_t>(value["rows"], name);
    target = decoded<Shape>(value["shape"], name) == Shape::symmetric
                 ? Layout::symmetric(rows)
                 : Layout::general(rows, decoded<std::size_t>(value["cols"], name));
  }
};

template <>
inline constexpr auto members<io::Axis> =
    std::tuple{Member{"names", &io::Axis::names}, Member{"labels", &io::Axis::labels},
               Member{"dropped", &io::Axis::dropped}};
template <>
inline constexpr auto members<io::CovariateCoding> = std::tuple{
    Member{"column", &io::CovariateCoding::column}, Member{"levels", &io::CovariateCoding::levels},
    Member{"shares", &io::CovariateCoding::shares}};
template <>
inline constexpr auto members<io::Recipe> =
    std::tuple{Member{"shape", &io::Recipe::shape},
               Member{"rows", &io::Recipe::rows},
               Member{"columns", &io::Recipe::columns},
               Member{"edge_order", &io::Recipe::edge_order},
               Member{"symmetrize", &io::Recipe::symmetrize},
               Member{"transform", &io::Recipe::transform},
               Member{"missing", &io::Recipe::missing},
               Member{"covariates", &io::Recipe::covariates},
               Member{"offset_column", &io::Recipe::offset_column},
               Member{"id_column", &io::Recipe::id_column},
               Member{"na_values", &io::Recipe::na_values},
               Member{"negative_class", &io::Recipe::negative_class},
               Member{"positive_class", &io::Recipe::positive_class},
               Member{"site_column", &io::Recipe::site_column},
               Member{"also", &io::Recipe::also},
               Member{"name", &io::Recipe::name},
               Member{"classes", &io::Recipe::classes},
               Member{"event_column", &io::Recipe::event_column},
               Member{"strata_column", &io::Recipe::strata_column},
               Member{"event_label", &io::Recipe::event_label}};

template <>
inline constexpr auto members<LearntStep> =
    std::tuple{Member{"kind", &LearntStep::kind}, Member{"values", &LearntStep::values},
               Member{"labels", &LearntStep::labels}};
template <>
inline constexpr auto members<Term> =
    std::tuple{Member{"matrices", &Term::matrices}, Member{"steps", &Term::steps},
               Member{"layout", &Term::layout}, Member{"coefficients", &Term::coefficients},
               Member{"edge_means", &Term::edge_means}};
template <>
inline constexpr auto members<BaselineHazard> =
    std::tuple{Member{"stratum", &BaselineHazard::stratum}, Member{"times", &BaselineHazard::times},
               Member{"cumulative", &BaselineHazard::cumulative}};

/// Its layout is the recipe's.
template <>
inline constexpr auto members<Model> =
    std::tuple{Member{"family", &Model::family},
               Member{"coefficients", &Model::coefficients},
               Member{"edge_means", &Model::edge_means},
               Member{"intercept", &Model::intercept},
               Member{"covariate_coefficients", &Model::covariate_coefficients},
               Member{"steps", &Model::steps},
               Member{"terms", &Model::terms},
               Member{"input_range", &Model::input_range},
               Member{"class_intercepts", &Model::class_intercepts},
               Member{"hazards", &Model::hazards}};

template <>
inline constexpr auto members<MatrixSet> =
    std::tuple{Member{"name", &MatrixSet::name}, Member{"layout", &MatrixSet::layout},
               Member{"edges", &MatrixSet::edges}, Member{"diagonals", &MatrixSet::diagonals}};
template <>
inline constexpr auto members<Cohort> =
    std::tuple{Member{"layout", &Cohort::layout},
               Member{"edges", &Cohort::edges},
               Member{"outcome", &Cohort::outcome},
               Member{"covariates", &Cohort::covariates},
               Member{"covariate_names", &Cohort::covariate_names},
               Member{"case_weights", &Cohort::case_weights},
               Member{"offset", &Cohort::offset},
               Member{"groups", &Cohort::groups},
               Member{"folds", &Cohort::folds},
               Member{"diagonals", &Cohort::diagonals},
               Member{"sites", &Cohort::sites},
               Member{"blocks", &Cohort::blocks},
               Member{"also", &Cohort::also},
               Member{"events", &Cohort::events},
               Member{"strata", &Cohort::strata},
               Member{"class_names", &Cohort::class_names}};

template <>
inline constexpr auto members<Penalties> =
    std::tuple{Member{"lambda_nuclear", &Penalties::nuclear}, Member{"lambda_l1", &Penalties::l1},
               Member{"lambda_ridge", &Penalties::ridge}};
template <>
inline constexpr auto members<Cluster> =
    std::tuple{Member{"sign", &Cluster::sign}, Member{"members", &Cluster::members},
               Member{"loadings", &Cluster::loadings}, Member{"strength", &Cluster::strength},
               Member{"of_class", &Cluster::of_class}};
template <>
inline constexpr auto members<TaskFit> =
    std::tuple{Member{"", &TaskFit::penalties}, Member{"relative_gap", &TaskFit::relative_gap},
               Member{"converged", &TaskFit::status}, Member{"tuning_gap", &TaskFit::tuning_gap},
               Member{"n_edges", &TaskFit::n_edges}};
template <>
inline constexpr auto members<TaskResult> =
    std::tuple{Member{"task", &TaskResult::task}, Member{"fit", &TaskResult::fit},
               Member{"indices", &TaskResult::indices}, Member{"values", &TaskResult::values},
               Member{"clusters", &TaskResult::clusters}};

}  // namespace spinnerfit::host

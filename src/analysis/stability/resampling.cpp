#include "analysis/stability/resampling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cohort/message.hpp"
#include "families/family.hpp"
#include "run/task_list.hpp"

namespace spinnerfit {
namespace {

/// Copies of a single group could not be cross-validated, so such a draw is made again.
std::vector<std::size_t> draw_with_replacement(std::size_t count, Random& random) {
  std::vector<std::size_t> drawn(count);
  do {
    for (std::size_t& one : drawn) one = random.below(count);
  } while (count > 1 && std::equal(drawn.begin() + 1, drawn.end(), drawn.begin()));
  return drawn;
}

std::vector<std::size_t> draw_without_replacement(std::size_t count, std::size_t wanted,
                                                  Random& random) {
  std::vector<std::size_t> drawn(count);
  std::iota(drawn.begin(), drawn.end(), 0);
  random.shuffle(drawn);
  drawn.resize(wanted);
  return drawn;
}

}  // namespace

Resampling::Resampling(const Sample& sample, const StabilityOptions& options)
    : sample_(sample.with_positive_weight()),
      bootstrap_(options.bootstrap),
      fraction_(options.fraction) {
  const Groups groups = members_by_group(sample_.groups);
  strata_ = groups_by_kind(sample_, groups, options.fit.family);
  const bool can_differ = std::any_of(strata_.begin(), strata_.end(), [&](const Groups& stratum) {
    return stratum.size() > (bootstrap_ ? 2 : quota(stratum));
  });
  if (!can_differ) {
    throw InputError(message("every resample would hold all ", groups.size(),
                             sample.source->groups.empty() ? " subjects" : " groups",
                             bootstrap_ ? "" : "; lower the fraction, or use smaller groups"));
  }
}

std::size_t Resampling::quota(const Groups& stratum) const {
  const auto share = std::lround(fraction_ * static_cast<double>(stratum.size()));
  return std::min<std::size_t>(stratum.size(), std::max(share, 2L));
}

Sample Resampling::draw(Random& random) const {
  std::vector<Index> places;
  for (const Groups& stratum : strata_) {
    const std::vector<std::size_t> drawn =
        bootstrap_ ? draw_with_replacement(stratum.size(), random)
                   : draw_without_replacement(stratum.size(), quota(stratum), random);
    for (const std::size_t group : drawn) {
      places.insert(places.end(), stratum[group].begin(), stratum[group].end());
    }
  }
  std::sort(places.begin(), places.end());
  return sample_.subset(places);
}

}  // namespace spinnerfit

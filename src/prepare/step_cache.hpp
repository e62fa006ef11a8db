#pragma once

#include <any>
#include <mutex>
#include <vector>

#include "cohort/sample.hpp"
#include "spinnerfit/model.hpp"

namespace spinnerfit {

/// What has been worked out from subjects' matrices without their outcomes. The methods and
/// permutations of an outer fold share one.
class StepCache {
 public:
  /// The result of `compute`, which may depend on the sample's matrices and on `key` alone. It is
  /// kept if the sample has a cache, and its matrices are as given and not too large.
  template <typename Compute>
  static auto remembered(const Sample& sample, const LearntStep& key, Compute compute) {
    using Result = decltype(compute());
    constexpr std::size_t most_values = 32'000'000;
    StepCache* const cache = sample.cache.get();
    if (cache == nullptr || !sample.is_as_given() ||
        sample.rows.size() * sample.layout().edges() > most_values)
      return compute();
    if (const std::any known = cache->find(sample, key); known.has_value())
      return std::any_cast<Result>(known);
    Result result = compute();
    cache->keep(sample, key, result);
    return result;
  }

 private:
  struct Entry {
    Sample sample;
    LearntStep key;
    std::any result;
  };

  std::any find(const Sample& sample, const LearntStep& key) {
    const std::lock_guard lock(mutex_);
    for (const Entry& entry : entries_) {
      if (entry.sample.has_matrices_of(sample) && entry.key == key) return entry.result;
    }
    return {};
  }

  void keep(Sample sample, const LearntStep& key, std::any result) {
    if (find(sample, key).has_value()) return;
    sample.cache.reset();
    const std::lock_guard lock(mutex_);
    // Where each permutation draws its own inner folds, entries would never stop coming.
    if (entries_.size() < 24) entries_.push_back({std::move(sample), key, std::move(result)});
  }

  std::mutex mutex_;
  std::vector<Entry> entries_;
};

}  // namespace spinnerfit

// What the lists beside a file's matrices say about their axes. A list is known by its contents;
// its heading only settles what those leave open.
#pragma once

#include "read/matrices/stack.hpp"

namespace spinnerfit::io {

/// Such as subjects, RID or scan_list.
bool suggests_subjects(const NameList& list);

/// In a table of one row a subject, makes lists of the columns that are no edges.
void set_aside_columns(Contents& contents, const StackHints& hints);

/// Sets `contents.pairs`, if one list names pairs of regions along an axis, or two do together.
void find_pair_lists(Contents& contents, const StackHints& hints);

/// Names the regions, and the subjects as far as that needs no table. Says what it cannot use.
void adopt_lists(std::vector<NameList> lists, const StackHints& hints, Stack& stack);

/// For each heading that both have, keeps the least likeness that has been seen.
void compare_lists(const Stack& first, const Stack& second, std::map<std::string, Likeness>& seen);

}  // namespace spinnerfit::io

#pragma once

#include <gmock/gmock.h>

#include <pugixml.hpp>
#include <string>

namespace spinnerfit::report {

/// Expects an SVG document in which no coordinate is NaN or infinite.
inline void expect_well_formed(const std::string& svg) {
  pugi::xml_document document;
  ASSERT_TRUE(document.load_string(svg.c_str())) << svg.substr(0, 200);
  EXPECT_STREQ(document.child("svg").attribute("xmlns").value(), "http://www.w3.org/2000/svg");
  for (const char* word : {"nan", "inf"}) {
    const std::string query =
        std::string("//@*[name() != 'aria-label' and contains(., '") + word + "')]";
    EXPECT_TRUE(document.select_nodes(query.c_str()).empty())
        << word << " in " << svg.substr(0, 220);
  }
}

}  // namespace spinnerfit::report

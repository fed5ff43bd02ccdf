#pragma once

#include "core/narrative/findings.h"

namespace bsps {

/// The slides of a project that has none of its own.
std::vector<Slide> default_story(const Run& run, const Questions& questions = {});

/// A map slide's title and caption: the user's own, or else worded from the numbers. `areas` may be null.
std::pair<std::string, std::string> map_slide_text(const Slide& slide, const Run& run,
                                                   const std::vector<Finding>& findings,
                                                   const AreaMeans* areas = nullptr);

}  // namespace bsps

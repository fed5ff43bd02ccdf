#pragma once

#include "core/narrative/findings.h"

namespace bsps {

/// The views that tell a run's result to an audience, in order. Their titles and captions are left to be worded.
std::vector<Slide> default_story(const Run& run);

/// A map slide's title and caption: its own, else the finding that the map shows, else the layer's explanation.
std::pair<std::string, std::string> map_slide_text(const Slide& slide, const Run& run,
                                                   const std::vector<Finding>& findings);

}  // namespace bsps

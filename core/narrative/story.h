#pragma once

#include "core/narrative/findings.h"

namespace bsps {

/// The slides of a project that has none of its own.
std::vector<Slide> default_story(const Run& run, const Project& project);
/// The project's own slides, or else those.
std::vector<Slide> story_of(const Run& run, const Project& project);

/// What a map slide shows, for lists and panels, or else its own title. `areas` may be null.
std::string slide_name(const Slide& slide, const Run& run, const AreaMeans* areas = nullptr);
/// The caption of a map that has no finding to state.
std::string map_explanation(const MapView& view, const Run& run);

}  // namespace bsps

#pragma once

#include "core/analysis/next_places.h"
#include "core/narrative/headlines.h"
#include "core/narrative/text_table.h"

/// How much there is, and where to sample next, in words.
namespace bsps {

/// The unit in which an area of about this size is told, and its square metres.
std::pair<std::string, double> area_unit(const Run& run, double square_metres);

/// Of the whole study area.
Headline how_much_headline(const Run& run, const AreaMeans& whole);
/// The shares, areas and totals of each area, if the plan asks for any and there is one line for each.
std::vector<TextColumn> amount_columns(const Run& run, const AreaMeans& means);

/// Of the map of the places, and of the curve of what they buy.
Headline next_headline(const Run& run, const NextPlaces& next);
Headline gain_headline(const NextPlaces& next);
std::vector<TextColumn> next_columns(const Run& run, const NextPlaces& next);
/// The map on which they are marked.
Slide next_slide(const Run& run, const Questions& questions);

Headline realisation_headline(const Run& run, const MapView& view);

}  // namespace bsps

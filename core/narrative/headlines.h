#pragma once

#include "core/analysis/next_places.h"
#include "core/cartography/places.h"
#include "core/narrative/findings.h"

/// Titles that state a finding, and captions to go with them, for an audience that reads no statistics.
namespace bsps {

struct RunComparison;

struct Headline {
    std::string title;
    std::string caption;
    bool is_one_colour = false;  ///< The map has nothing to add to these.
    std::vector<Place> towns;    ///< That they name, and that the map should show.
};

/// What some maps show beyond their run. Any may be absent.
struct MapAnswers {
    struct Change {
        const Run* earlier;
        const RunComparison* comparison;
    };

    const AreaMeans* areas = nullptr;
    const NextPlaces* next = nullptr;
    std::optional<Change> change;
};

/// Of a map, with the slide's own title or caption if it has one. It krigs.
Headline map_headline(const Slide& slide, const Run& run, const MapSpace& space, const std::vector<Place>& places,
                      const MapAnswers& answers, const Job& job);
/// Of a slide of text. Each line of the caption is a paragraph.
Headline text_headline(const Slide& slide, const Run& run);

// Of the charts that the default story has.
Headline comparison_headline(const Run& run);
Headline closeness_headline(const Run& run);
Headline reliability_headline(const Run& run);
Headline drivers_headline(const Run& run);
Headline areas_headline(const Run& run, const AreaMeans& means);
Headline series_headline(const Run& run, const std::string& place, const std::vector<Series::Step>& steps);

/// The project's title or, while that is only the name of its file, what was mapped.
std::string document_title(const Project& project, const Run& run);
/// What the map was made from.
std::string sources_text(const Run& run);

}  // namespace bsps

#pragma once

#include "core/io/files.h"
#include "ui/charts/charts.h"
#include "ui/map/basemap.h"
#include "ui/report/cover.h"

namespace bsps::ui {

/// What a project has to show of a run. The findings and areas are left for the caller.
ChartInput input_of(const Project& project, std::shared_ptr<const Run> run);

/// A report or a file of slides on its way. Its charts are widgets, so the UI thread draws each before any writes it.
struct Publication {
    enum class Kind : std::uint8_t { report, slides };
    struct View {
        Slide slide;
        QImage chart;  ///< Once it is drawn, when the slide has its title and caption too, as one of text always has.
    };

    Kind kind;
    Project project;
    ChartInput input;
    Backdrop backdrop;
    std::vector<View> views;  ///< A report's first is the map of the prediction.

    /// Leaves out the charts that this run does not have.
    static Publication plan(Kind kind, const Project& project, const ChartInput& input, const Backdrop& backdrop);
    /// Does nothing for a map or a text.
    void draw_chart(std::size_t view);
    /// Returns the warnings.
    Notices write(const StagedFile& file, const Job& job) const;
};

/// Throws UsageError unless the name ends in .pdf, or in .html for a report and .pptx for slides.
void check_format(const std::string& path, Publication::Kind kind);

}  // namespace bsps::ui

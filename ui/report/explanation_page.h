#pragma once

#include "core/io/files.h"
#include "ui/charts/charts.h"
#include "ui/map/basemap.h"

namespace bsps::ui {

/// One row explained on one page, on its way to a file.
class ExplanationPage {
public:
    /// The input must have an explanation. This draws its chart, and so needs the UI thread.
    ExplanationPage(Project project, ChartInput input, Backdrop backdrop);

    /// As PDF or HTML, on any thread. Returns the warnings.
    Notices write(const StagedFile& file, const Job& job) const;

private:
    Project project_;
    ChartInput input_;
    Backdrop backdrop_;
    QImage chart_;
};

}  // namespace bsps::ui

#pragma once

#include <QImage>
#include <QString>

#include "ui/report/figure.h"

namespace bsps::ui {

struct ReportPicture {
    QString description;
    QImage image;
};

/// The charts that a report of this input shows.
std::vector<const Chart*> report_charts(const ChartInput& input);
/// For the UI thread only.
ReportPicture chart_picture(const Chart& chart, const ChartInput& input);

/// One self-contained HTML file or a PDF, by the file's extension: findings, maps, charts, then data, settings,
/// warnings, the command that repeats the analysis, and the citation. Safe on any thread.
void write_report(const Project& project, const std::shared_ptr<const Run>& run,
                  const std::vector<ReportPicture>& charts, const StagedFile& file, const Job& job);

}  // namespace bsps::ui

#pragma once

#include "core/io/files.h"
#include "ui/charts/charts.h"
#include "ui/report/markup.h"

namespace bsps::ui {

/// A run with its findings, and the project's validation if that is of the same analysis.
ChartInput report_input(const Project& project, std::shared_ptr<const Run> run, std::vector<Finding> findings);

/// The charts that a report of this input shows.
std::vector<const Chart*> report_charts(const ChartInput& input);
/// For the UI thread only.
ReportPicture chart_picture(const Chart& chart, const ChartInput& input);

/// One self-contained HTML file or a PDF, by the file's extension: findings, maps, charts, then data, settings,
/// warnings, the command that repeats the analysis, and the citation. Safe on any thread.
void write_report(const Project& project, const ChartInput& input, const std::vector<ReportPicture>& charts,
                  const StagedFile& file, const Job& job);

}  // namespace bsps::ui

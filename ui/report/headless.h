#pragma once

#include "core/analysis/explanation.h"
#include "core/io/files.h"
#include "core/project/project.h"
#include "ui/report/figure_size.h"

namespace bsps::ui {

struct FigureRequest {
    Slide slide;  ///< With panels, only its title and caption count.
    std::vector<Slide> panels;
    std::string area;  ///< That a series is of, by its name or its number from 1.
    FigureSize size;
};

/// For a program that has no window, on a machine that may have no display. Each returns its warnings.

/// The slides, or else the report.
Notices write_document_without_display(const Project& project, bool slides, const StagedFile& file, const Job& job);
Notices write_figure_without_display(const Project& project, FigureRequest request, const StagedFile& file,
                                     const Job& job);
Notices write_explanation_without_display(const Project& project, std::shared_ptr<const Explanation> explanation,
                                          const StagedFile& file, const Job& job);

}  // namespace bsps::ui

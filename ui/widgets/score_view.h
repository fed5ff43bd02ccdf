#pragma once

#include "core/project/project.h"
#include "ui/widgets/sorted_table.h"

namespace bsps::ui {

/// A score table that is exactly as tall as its rows. The best value of each column is bold.
class ScoreView : public SortedTable {
public:
    ScoreView();

    /// `palette` is that of Settings.
    void show_scores(const ScoreTable& table, const std::vector<Metric>& metrics, const std::string& palette = {});
};

}  // namespace bsps::ui

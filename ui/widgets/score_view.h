#pragma once

#include <QResizeEvent>
#include <QString>
#include <QStringList>
#include <QTableWidget>

#include "core/project/project.h"

namespace bsps::ui {

/// A score table that is exactly as tall as its rows. The best value of each column is bold.
class ScoreView : public QTableWidget {
public:
    ScoreView();
    void show_scores(const ScoreTable& table, const std::vector<Metric>& metrics);
    /// One more column of text.
    void add_column(const QString& title, const QStringList& cells);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void share_width();
};

}  // namespace bsps::ui

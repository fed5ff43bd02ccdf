#include <QString>
#include <QStringList>
#include <QVBoxLayout>
#include <Qt>

#include "ui/pages/check/tabs.h"
#include "ui/pages/page.h"
#include "ui/widgets/score_view.h"

namespace bsps::ui {
namespace {

class RunsTab : public CheckTab {
public:
    explicit RunsTab(Document& open) : CheckTab(open) {
        auto* card = new Card;
        card->column()->addWidget(heading(tr("Which run did best?")));
        card->column()->addWidget(
            muted(tr("Scores can be compared only between runs of one response on the same held-out rows. To set two "
                     "runs' maps side by side, use Compare in Explore.")));
        card->column()->addWidget(table_);
        card->column()->addWidget(button(tr("Delete the run that is shown"),
                                         [this] {
                                             document.edit(tr("delete a run"), [&](Project& project) {
                                                 if (!project.runs.empty())
                                                     project.runs.erase(project.runs.begin() + document.run_index());
                                             });
                                         }),
                                  0, Qt::AlignLeft);
        card->column()->addStretch();
        auto* column = new QVBoxLayout;
        column->addWidget(card);
        set_scrolling(column);
    }

    void refresh() override {
        ScoreTable lines;
        std::array<QStringList, 4> more;
        for (const auto& run : document.project().runs) {
            lines.push_back({run_title(*run, lines.size()).toStdString(), Entrant::ensemble,
                             run->evaluation ? run->evaluation->table.front().scores : Scores()});
            more[0].append(shortened(qs(run->recipe.response)));
            more[1].append(QString::number(run->data->names.size()));
            more[2].append(QString::number(run->evaluation ? run->evaluation->observed.size() : 0));
            more[3].append(run->convergence ? (run->convergence->converged() ? tr("yes") : tr("no")) : "–");
        }
        table_->show_scores(lines, document.run()->data->family->metrics);
        const std::array titles{tr("Response"), tr("Models"), tr("Held out"), tr("Converged")};
        for (std::size_t k = 0; k < titles.size(); ++k) table_->add_column(titles.at(k), more.at(k));
    }

private:
    ScoreView* table_ = new ScoreView;
};

}  // namespace

CheckTab* make_runs_tab(Document& document) {
    return new RunsTab(document);
}

}  // namespace bsps::ui

#include <QString>
#include <QStringList>
#include <QVBoxLayout>
#include <Qt>

#include "core/base/text.h"
#include "ui/pages/check/tabs.h"
#include "ui/pages/page.h"
#include "ui/widgets/score_view.h"

namespace bsps::ui {
namespace {

class RunsTab : public Tab {
public:
    explicit RunsTab(Document& open) : Tab(open) {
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
        std::array<TextColumn, 4> more{{{say("Response")}, {say("Models")}, {say("Held out")}, {say("Converged")}}};
        for (const auto& run : document.project().runs) {
            lines.push_back({run_title(*run, lines.size()).toStdString(), Entrant::ensemble,
                             run->evaluation ? run->evaluation->table.front().scores : Scores()});
            more[0].cells.push_back(run->recipe.response);
            more[1].numbers.push_back(run->data->names.size());
            more[2].numbers.push_back(run->evaluation ? run->evaluation->observed.size() : 0);
            for (const std::size_t k : {1, 2}) more.at(k).cells.push_back(readable(more.at(k).numbers.back(), 12));
            const std::optional<Convergence>& state = run->convergence;
            more[3].cells.push_back(state ? say(state->converged() ? "Yes" : "No") : "–");
        }
        table_->show_scores(lines, document.run()->data->family->metrics);
        for (const TextColumn& column : more) table_->add_column(column);
    }

private:
    ScoreView* table_ = new ScoreView;
};

}  // namespace

Tab* make_runs_tab(Document& document) {
    return new RunsTab(document);
}

}  // namespace bsps::ui

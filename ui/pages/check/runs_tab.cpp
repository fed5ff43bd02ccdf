#include <QString>
#include <QStringList>
#include <QVBoxLayout>
#include <Qt>

#include "core/base/text.h"
#include "core/narrative/comparison_text.h"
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
            muted(tr("These scores may be on different rows. What changed, in the Decide step, compares two runs on "
                     "the same ones.")));
        card->column()->addWidget(table_);
        name_ = text_field(tr("A name for the run that is shown"), [this](const std::string& name) { rename(name); });
        name_->setMinimumWidth(280);
        name_->setAccessibleName(tr("Name of the run"));
        card->column()->addLayout(
            row_of({name_, button(tr("Delete the run that is shown"), [this] { remove(); }), nullptr}));
        auto* column = new QVBoxLayout;
        column->addWidget(card);
        column->addStretch(1);
        set_scrolling(column);
    }

    void refresh() override {
        ScoreTable lines;
        std::array<TextColumn, 4> more{{{say("Response")}, {say("Models")}, {say("Held out")}, {say("Converged")}}};
        for (const auto& run : document.project().runs) {
            lines.push_back({run_label(document.project(), lines.size()), Entrant::ensemble,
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
        show_text(name_, qs(document.run()->name));
    }

private:
    void rename(const std::string& name) {
        if (!has_run() || document.run()->name == name) return;
        const auto renamed = std::make_shared<Run>(*document.run());
        renamed->name = name;
        document.edit(tr("rename a run"), [&](Project& project) { project.runs[document.run_index()] = renamed; });
    }

    void remove() {
        if (!has_run()) return;
        document.edit(tr("delete a run"),
                      [&](Project& project) { project.runs.erase(project.runs.begin() + document.run_index()); });
    }

    QLineEdit* name_;
    ScoreView* table_ = new ScoreView;
};

}  // namespace

Tab* make_runs_tab(Document& document) {
    return new RunsTab(document);
}

}  // namespace bsps::ui

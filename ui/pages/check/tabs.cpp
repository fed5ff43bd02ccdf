#include "ui/pages/check/tabs.h"

#include <QComboBox>
#include <QFormLayout>
#include <QGridLayout>
#include <QHBoxLayout>
#include <QLabel>
#include <QLayout>
#include <QString>
#include <QStringList>
#include <QVBoxLayout>
#include <QVariant>
#include <QWidget>
#include <Qt>

#include "core/analysis/summary.h"
#include "core/base/text.h"
#include "ui/pages/page.h"
#include "ui/pages/share/figure_dialog.h"
#include "ui/widgets/score_view.h"

namespace bsps::ui {
namespace {

class ScoresTab : public CheckTab {
public:
    explicit ScoresTab(Document& open) : CheckTab(open) {
        auto* top = new Card;
        top->column()->addWidget(heading(tr("Scores on the held-out rows")));
        top->column()->addWidget(note_);
        top->column()->addWidget(scores_);
        grid_->addWidget(top, 0, 0, 1, 2);
        grid_->setColumnStretch(0, 1);
        grid_->setColumnStretch(1, 1);
        for (const char* id : {"roc", "reliability", "predicted", "coverage", "bias", "variance"}) {
            cards_.push_back(chart_card(id));
            cards_.back().first->setMinimumHeight(340);
            grid_->addWidget(cards_.back().first, 1, 0);
        }
        set_scrolling(grid_);
    }

    void refresh() override {
        const Run& run = *document.run();
        scores_->setVisible(run.evaluation.has_value());
        if (run.evaluation) scores_->show_scores(run.evaluation->table, metrics_of(run.data->family));
        note_->setText(run.evaluation
                           ? tr("The combination, each model, and four rivals whose weights are not learnt place by "
                                "place. The best is in bold.")
                           : tr("No rows were held out. Hold some out in the Run step, or use Many splits."));
        int place = 0;
        for (const auto& [card, chart] : cards_) {
            const bool suits = find_chart(chart->id(), chart->input()) != nullptr;
            grid_->removeWidget(card);
            card->setVisible(suits);
            if (suits) grid_->addWidget(card, 1 + place / 2, place % 2);
            place += suits ? 1 : 0;
        }
    }

private:
    QGridLayout* grid_ = new QGridLayout;
    QLabel* note_ = muted();
    ScoreView* scores_ = new ScoreView;
    std::vector<std::pair<Card*, ChartView*>> cards_;
};

class ConvergenceTab : public CheckTab {
public:
    explicit ConvergenceTab(Document& open) : CheckTab(open) {
        auto* top = new Card;
        top->column()->addWidget(heading(tr("Did the run converge?")));
        top->column()->addWidget(verdict_);
        top->column()->addWidget(figures_);
        top->column()->addWidget(warnings_);
        quantities_ = choice({}, [this](int) { show_quantity(); });
        QFormLayout* fields = form();
        add_row(fields, tr("Look at"), quantities_);
        details_->setLayout(fields);
        top->column()->addWidget(details_);
        auto* charts = new QHBoxLayout;
        for (const char* id : {"trace", "density"}) charts->addWidget(cards_.emplace_back(chart_card(id)).first, 1);
        auto* column = new QVBoxLayout;
        column->addWidget(top, 0, Qt::AlignTop);
        column->addLayout(charts, 1);
        set_scrolling(column);
    }

    void refresh() override {
        const std::shared_ptr<const Run> run = document.run();
        if (std::exchange(shown_, run).lock() == run) return;
        verdict_->setText(qs(did_it_converge(*run).answer));
        for (QWidget* part : std::initializer_list<QWidget*>{figures_, details_, cards_[0].first, cards_[1].first})
            part->setVisible(run->convergence.has_value());
        Notices warnings = run->warnings;
        std::erase_if(warnings, [](const Notice& notice) {
            return notice.code != "slow_hyperparameters" && notice.code != "divergences";
        });
        warnings_->show_notices(warnings);
        if (!run->convergence) return;
        const Convergence& state = *run->convergence;
        figures_->setText(
            tr("Over %1: R-hat is at most %2 for 99% of them (%3 is allowed). Their median effective draws are %4 (%5 "
               "are needed), and the 5th percentile %6 (%7).")
                .arg(qs(counted(state.weights.size(), "monitored weight")), qs(readable(state.rhat_p99, 4)))
                .arg(highest_rhat)
                .arg(qs(readable(state.ess_median)))
                .arg(lowest_median_ess)
                .arg(qs(readable(state.ess_p05)))
                .arg(lowest_p05_ess));
        list_quantities(*run, state);
        show_quantity();
    }

private:
    void list_quantities(const Run& run, const Convergence& state) {
        quantities_->clear();
        const std::size_t hyper = state.hyper.values.size();
        const auto add = [&](const QString& title, std::size_t quantity, const Mixing& mixing) {
            quantities_->addItem(tr("%1%2: R-hat %3, %4 effective draws")
                                     .arg(title, qs(run.quantity_name(quantity)), qs(readable(mixing.rhat, 4)),
                                          qs(readable(mixing.ess, 2))),
                                 QVariant::fromValue(quantity));
        };
        std::vector<std::size_t> order = indices(state.weights.size());
        std::ranges::sort(order, {}, [&](std::size_t k) { return std::fmax(state.weights[k].ess, 0); });
        add(tr("A typical weight, "), hyper + order[order.size() / 2], state.weights[order[order.size() / 2]]);
        add(tr("The slowest weight, "), hyper + order.front(), state.weights[order.front()]);
        for (std::size_t i = 0; i < hyper; ++i) {
            if (!std::isnan(state.hyper.values[i].ess)) add({}, i, state.hyper.values[i]);
        }
    }

    void show_quantity() {
        for (const auto& [card, chart] : cards_) chart->set_quantity(quantities_->currentData().value<std::size_t>());
    }

    QLabel* verdict_ = label();
    QLabel* figures_ = muted();
    Banner* warnings_ = new Banner;
    QWidget* details_ = new QWidget;
    QComboBox* quantities_;
    std::vector<std::pair<Card*, ChartView*>> cards_;
    std::weak_ptr<const Run> shown_;
};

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
            more[0].append(qs(truncated(run->settings.response, 14)));
            more[1].append(QString::number(run->data->names.size()));
            more[2].append(QString::number(run->evaluation ? run->evaluation->observed.size() : 0));
            more[3].append(run->convergence ? (run->convergence->converged() ? tr("yes") : tr("no")) : "–");
        }
        table_->show_scores(lines, metrics_of(document.run()->data->family));
        const std::array titles{tr("Response"), tr("Models"), tr("Held out"), tr("Converged")};
        for (std::size_t k = 0; k < titles.size(); ++k) table_->add_column(titles.at(k), more.at(k));
    }

private:
    ScoreView* table_ = new ScoreView;
};

}  // namespace

std::pair<Card*, ChartView*> CheckTab::chart_card(const std::string& id) {
    auto* card = new Card;
    auto* chart = new ChartView(document, id);
    card->column()->addWidget(chart);
    connect(chart, &ChartView::export_requested, this, [this, chart] { export_chart(this, document, *chart); });
    return {card, chart};
}

void CheckTab::set_scrolling(QLayout* contents) {
    contents->setContentsMargins(0, 0, 0, 0);
    setLayout(row_of({scrolling(contents)}));
}

CheckTab* make_scores_tab(Document& document) {
    return new ScoresTab(document);
}
CheckTab* make_convergence_tab(Document& document) {
    return new ConvergenceTab(document);
}
CheckTab* make_runs_tab(Document& document) {
    return new RunsTab(document);
}

}  // namespace bsps::ui

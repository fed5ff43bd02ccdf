#include <QComboBox>
#include <QFormLayout>
#include <QHBoxLayout>
#include <QLabel>
#include <QString>
#include <QVBoxLayout>
#include <QVariant>
#include <QWidget>
#include <Qt>

#include "core/base/text.h"
#include "ui/pages/check/tabs.h"

namespace bsps::ui {
namespace {

class ConvergenceTab : public Tab {
public:
    explicit ConvergenceTab(Document& open) : Tab(open) {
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
        if (shown_.lock() == run) return;
        shown_ = run;
        verdict_->setText(qs(did_it_converge(*run).answer));
        for (QWidget* part : std::initializer_list<QWidget*>{figures_, details_, cards_[0].first, cards_[1].first})
            part->setVisible(run->convergence.has_value());
        Notices warnings = run->warnings;
        std::erase_if(warnings, [](const Notice& notice) {
            return notice.code != Warning::slow_hyperparameters && notice.code != Warning::divergences;
        });
        warnings_->show_notices(warnings);
        if (!run->convergence) return;
        const Convergence& state = *run->convergence;
        figures_->setText(
            tr("Over %1: R-hat is at most %2 for 99% of them (%3 is allowed). Their median effective draws are %4 (%5 "
               "are needed), and the 5th percentile %6 (%7).")
                .arg(qs(counted(state.weights.size(), "{} monitored weight", "{} monitored weights")),
                     qs(readable(state.rhat_p99, 4)))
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
        const auto add = [&](const char* title, std::size_t quantity, const Mixing& mixing) {
            quantities_->addItem(qs(say("{}: R-hat {}, {} effective draws", say(title, run.quantity_name(quantity)),
                                        readable(mixing.rhat, 4), readable(mixing.ess, 2))),
                                 QVariant::fromValue(quantity));
        };
        std::vector<std::size_t> order = indices(state.weights.size());
        std::ranges::sort(order, {}, [&](std::size_t k) { return std::fmax(state.weights[k].ess, 0); });
        add("A typical weight, {}", hyper + order[order.size() / 2], state.weights[order[order.size() / 2]]);
        add("The slowest weight, {}", hyper + order.front(), state.weights[order.front()]);
        for (std::size_t i = 0; i < hyper; ++i) {
            if (!std::isnan(state.hyper.values[i].ess)) add("{}", i, state.hyper.values[i]);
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

}  // namespace

Tab* make_convergence_tab(Document& document) {
    return new ConvergenceTab(document);
}

}  // namespace bsps::ui

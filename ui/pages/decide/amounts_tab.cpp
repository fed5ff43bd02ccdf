#include "core/analysis/amounts.h"
#include "core/base/text.h"
#include "core/project/wording.h"
#include "ui/pages/decide/tabs.h"
#include "ui/pages/share/exports.h"
#include "ui/widgets/task_bar.h"

namespace bsps::ui {
namespace {

class AmountsTab : public Tab {
public:
    explicit AmountsTab(Document& open) : Tab(open), chart_(chart_card("amounts").first) {
        const auto take = [this] {
            if (has_run() && document.project().questions.how_much) ask();
        };
        limit_ = add_row(fields_, tr("Limit"), number_field(tr("None"), take));
        depth_ = add_row(fields_, tr("Depth (m)"), number_field(tr("For a mass"), take));
        density_ = add_row(fields_, tr("Density (t/m³)"), number_field(tr("Such as 1.6"), take));
        factor_ = add_row(fields_, tr("Factor"), number_field(tr("For any other total"), take));
        set_tip(factor_, tr("The total is the mean times the area in square metres, times this."));
        units_ = add_row(fields_, tr("Units of the total"), text_field({}, [take](const std::string&) { take(); }));
        start_ = button(
            tr("Work it out"), [this] { ask(); }, Look::primary);
        leave_ = button(
            tr("Leave it out"),
            [this] {
                document.ask(tr("change the amounts"), [](Questions& questions) { questions.how_much.reset(); });
            },
            Look::link);
        set_tip(leave_, tr("The report and the slides then say nothing of it."));
        save_ = Exports::opener(this, open, tr("Save the amounts…"), &Exports::amounts, true);
        auto* left = new Card(330);
        left->column()->addWidget(heading(tr("Over the whole study area")));
        left->column()->addWidget(muted(tr("The same figures for its parts are under Areas.")));
        left->column()->addLayout(fields_);
        left->column()->addWidget(start_, 0, Qt::AlignLeft);
        left->column()->addWidget(new TaskBar(open.whole_task()));
        left->column()->addWidget(failure_banner(open.whole_task()));
        left->column()->addWidget(warnings_);
        left->column()->addStretch();
        left->column()->addLayout(row_of({leave_, nullptr, save_}));
        empty_->column()->addWidget(muted(tr("Press Work it out, for the answer with its interval.")), 0,
                                    Qt::AlignCenter);
        auto* row = new QHBoxLayout(this);
        row->setContentsMargins(0, 0, 0, 0);
        row->addWidget(left);
        row->addWidget(chart_, 1);
        row->addWidget(empty_, 1);
    }

    void refresh() override {
        const Run& run = *document.run();
        const Questions& questions = document.project().questions;
        const auto show = [](QLineEdit* field, std::optional<double> value) {
            show_text(field, qs(exact_text(value.value_or(missing))));
        };
        show(limit_, questions.threshold);
        // Until the amounts are asked for, what has been typed is nowhere else.
        if (const std::optional<Amounts>& amounts = questions.how_much) {
            if (amounts->depth || number_in(depth_).has_value() == number_in(density_).has_value()) {
                show(depth_, amounts->depth);
                show(density_, amounts->density);
            }
            show(factor_, amounts->factor);
            show_text(units_, qs(amounts->units));
        }
        const Family family = run.data->family;
        const bool has_ground = !family->classes && run.data->crs.on_earth && has_cells(run, questions.areas.fixed);
        fields_->setRowVisible(limit_, !family->classes);
        for (QLineEdit* field : {depth_, density_}) fields_->setRowVisible(field, has_ground);
        for (QLineEdit* field : {factor_, units_}) fields_->setRowVisible(field, !family->background);
        const bool is_asked = questions.how_much.has_value();
        start_->setVisible(!is_asked);
        leave_->setVisible(is_asked);
        save_->setVisible(is_asked);
        empty_->hide();
        chart_->setVisible(is_asked);
        empty_->setVisible(!is_asked);
        warnings_->show_notices(document.whole() ? document.whole()->warnings : Notices());
    }

private:
    void ask() {
        if (!has_run()) return;
        const Run& run = *document.run();
        Amounts amounts{.factor = number_in(factor_)};
        if (number_in(depth_) && number_in(density_)) {
            amounts.depth = number_in(depth_);
            amounts.density = number_in(density_);
        }
        // A mass of ground gives a total only of a concentration.
        amounts.total = amounts.factor || (amounts.depth && mass_fraction(units_of(run)));
        if (amounts.total) amounts.units = units_->text().trimmed().toStdString();
        document.ask(tr("change the amounts"), [&](Questions& questions) {
            questions.how_much = amounts;
            if (!run.data->family->classes) questions.threshold = number_in(limit_);
        });
    }

    Card* chart_;
    Card* empty_ = new Card;
    QFormLayout* fields_ = form();
    QLineEdit* limit_;
    QLineEdit* depth_;
    QLineEdit* density_;
    QLineEdit* factor_;
    QLineEdit* units_;
    QPushButton* start_;
    QPushButton* leave_;
    QPushButton* save_;
    Banner* warnings_ = new Banner;
};

}  // namespace

Tab* make_amounts_tab(Document& document) {
    return new AmountsTab(document);
}

}  // namespace bsps::ui

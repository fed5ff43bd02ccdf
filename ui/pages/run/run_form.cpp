#include "ui/pages/run/run_form.h"

#include <tuple>

#include <QButtonGroup>
#include <QFormLayout>
#include <QLabel>
#include <QLayout>
#include <QRadioButton>
#include <QSpinBox>
#include <QStandardItemModel>
#include <QString>
#include <QStringList>
#include <QVBoxLayout>
#include <QWidget>

#include "core/base/assign.h"
#include "core/base/limits.h"
#include "core/intake/detect.h"
#include "ui/widgets/panels.h"
#include "ui/widgets/theme.h"

namespace bsps::ui {
namespace {

/// A fifth of them.
std::size_t usual_last_dates(const Preview& preview) {
    if (!preview.data || preview.data->dates.empty()) return 1;
    const std::vector<double> dates = distinct_values(select(preview.data->dates, preview.data->usable_rows()));
    return std::max<std::size_t>(dates.size() / 5, 1);
}

}  // namespace

RunForm::RunForm(Document& document, QLayout* actions) : document_(document) {
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(0, 0, 0, 0);
    column->setSpacing(4);
    add_methods(column);
    add_holdout(column);
    column->addSpacing(8);
    column->addLayout(actions);
    add_advanced(column);
}

void RunForm::edit(const std::function<void(Settings&)>& change) {
    document_.edit_settings(tr("change the run's settings"), change);
}

void RunForm::add_control(QFormLayout* fields, const Option& option) {
    const Option::Control& control = option.control;
    const auto set = [this, &option](const std::string& text) {
        Request request{.settings = document_.settings()};
        option.binding.read(request, {option.flag, text}, nullptr);
        edit([&](Settings& settings) { settings = request.settings; });
    };
    if (!control.choices.empty()) {
        Choice<std::string>::Items items;
        for (const auto& [value, name] : control.choices) items.emplace_back(value, tr(name));
        controls_.emplace_back([&option, box = add_row(fields, tr(control.label), new Choice<std::string>(items, set))](
                                   const Request& request) {
            const auto [value, reason] = option.control.forced(request.settings);
            box->show_value(value != nullptr ? value : option.binding.write(request).front().text);
            allow(box, reason != nullptr ? tr(reason) : QString());
        });
        return;
    }
    QSpinBox* box =
        add_row(fields, tr(control.label), spin_box(control.least, control.most, [set, &control](int value) {
                    set(value == 0 && control.zero.first != nullptr
                            ? control.zero.first
                            : (control.percent ? exact_text(value / 100.0) : std::to_string(value)));
                }));
    if (control.zero.second != nullptr) box->setSpecialValueText(tr(control.zero.second));
    if (control.percent) box->setSuffix("%");
    controls_.emplace_back([&option, box](const Request& request) {
        const double value = qs(option.binding.write(request).front().text).toDouble();  // 0 for a word
        show_value(box, std::lround(std::min<double>(option.control.percent ? 100 * value : value, box->maximum())));
    });
}

void RunForm::add_methods(QVBoxLayout* column) {
    column->addWidget(section(tr("How to run")));
    for (const auto& [method, name, meaning] :
         {std::tuple{Method::vb, tr("Quick"), tr("A first look. Its intervals are approximate.")},
          {Method::mcmc, tr("Full"), tr("Runs until it has converged. For results to present.")},
          {Method::gibbs, tr("As published"), tr("The paper's sampler and priors. Slow to converge.")}}) {
        auto* option = new QRadioButton(name);
        option->setFont(sized_font(13, true));
        option->setAccessibleDescription(meaning);
        methods_->addButton(option, static_cast<int>(method));
        QLabel* note = muted(meaning);
        note->setContentsMargins(21, 0, 0, 2);
        column->addWidget(option);
        column->addWidget(note);
    }
    connect(methods_, &QButtonGroup::idClicked, this, [this](int id) {
        edit([&](Settings& settings) {
            if (!assign_if_changed(settings.engine.method, static_cast<Method>(id))) return;
            if (settings.engine.priors == PriorSet::paper) settings.engine.priors = PriorSet::standard;
            if (settings.engine.method == Method::gibbs) settings.engine.priors = PriorSet::paper;
        });
    });
}

void RunForm::add_holdout(QVBoxLayout* column) {
    column->addWidget(section(tr("Rows to keep aside as a test")));
    column->addLayout(holdout_);
    const auto use_column = [this] {
        const Column* chosen = document_.project().table->find(test_column_->currentText().toStdString());
        edit([&](Settings& settings) {
            settings.test_column = chosen != nullptr ? chosen->name : "";
            settings.test_value = chosen != nullptr ? qs(few_values(*chosen)).value(0).toStdString() : "";
            settings.holdout = settings.holdout_dates = 0;
        });
    };
    const Choice<Test>::Items tests{{Test::none, tr("No rows")},
                                    {Test::matched, tr("Rows like the map")},
                                    {Test::random, tr("Rows at random")},
                                    {Test::last_dates, tr("The last dates")},
                                    {Test::marked, tr("Rows marked in a column")}};
    scheme_ = add_row(
        holdout_, tr("Hold out"), new Choice<Test>(tests, [this, use_column](Test test) {
            if (test == Test::marked) {
                use_column();
                return;
            }
            edit([&](Settings& settings) {
                settings.test_column = settings.test_value = {};
                const bool by_share = test == Test::matched || test == Test::random;
                if (!by_share || settings.holdout == 0) settings.holdout = by_share ? 0.2 : 0;
                settings.holdout_dates = test == Test::last_dates ? usual_last_dates(document_.preview()) : 0;
                settings.holdout_scheme = test == Test::matched ? HoldoutScheme::matched : HoldoutScheme::random;
            });
        }));
    set_tip(scheme_, tr("Rows like the map lie as far from the other rows as the places of the map do.") + " " +
                         tr("With dates, whole stations are held out, or the last dates to test a forecast."));
    share_ = add_row(holdout_, tr("How many"), spin_box(1, 90, [this](int value) {
                         edit([&](Settings& settings) { settings.holdout = value / 100.0; });
                     }));
    share_->setSuffix("%");
    last_dates_ = add_row(holdout_, tr("How many dates"), spin_box(1, limits::dates, [this](int value) {
                              edit([&](Settings& settings) { settings.holdout_dates = value; });
                          }));
    test_column_ = add_row(holdout_, tr("Column"), choice({}, [use_column](int) { use_column(); }));
    test_value_ =
        add_row(holdout_, tr("Value"), choice({}, [this](int) {
                    edit([&](Settings& settings) { settings.test_value = test_value_->currentText().toStdString(); });
                }));
    refit_ = check_box(tr("After the test, use them for the maps too"),
                       [this](bool on) { edit([&](Settings& settings) { settings.refit = on; }); });
    holdout_->addRow(refit_);
}

void RunForm::add_advanced(QVBoxLayout* column) {
    auto* panel = new QWidget;
    QFormLayout* fields = form();
    panel->setLayout(fields);
    column->addWidget(disclosure(tr("Advanced"), panel));
    column->addWidget(panel);
    for (const Option& option : options()) {
        if (option.control.label != nullptr) add_control(fields, option);
    }
}

void RunForm::refresh() {
    const Settings& settings = document_.settings();
    const Table& table = *document_.project().table;
    const EngineOptions& engine = settings.engine;
    methods_->button(static_cast<int>(engine.method))->setChecked(true);
    const bool by_column = !settings.test_column.empty();
    Test test = settings.holdout_scheme == HoldoutScheme::matched ? Test::matched : Test::random;
    if (settings.holdout == 0) test = Test::none;
    if (settings.holdout_dates > 0) test = Test::last_dates;
    scheme_->show_value(by_column ? Test::marked : test);
    QStringList markers;
    for (const Column& column : table.columns) {
        if (column.name == settings.test_column || (column.name != settings.response && !few_values(column).empty()))
            markers.append(qs(column.name));
    }
    fill(test_column_, markers, qs(settings.test_column));
    qobject_cast<QStandardItemModel*>(scheme_->model())->item(scheme_->count() - 1)->setEnabled(!markers.empty());
    qobject_cast<QStandardItemModel*>(scheme_->model())->item(scheme_->count() - 2)->setEnabled(!settings.time.empty());
    show_value(last_dates_, settings.holdout_dates);
    holdout_->setRowVisible(last_dates_, !by_column && test == Test::last_dates);
    const Column* marker = by_column ? table.find(settings.test_column) : nullptr;
    fill(test_value_, marker != nullptr ? qs(few_values(*marker)) : QStringList(), qs(settings.test_value));
    show_value(share_, qRound(100 * settings.holdout));
    holdout_->setRowVisible(share_, !by_column && settings.holdout > 0);
    holdout_->setRowVisible(test_column_, by_column);
    holdout_->setRowVisible(test_value_, by_column);
    refit_->setChecked(settings.refit);
    refit_->setVisible(by_column || test != Test::none);

    for (const auto& control : controls_) control({.settings = settings});
}

}  // namespace bsps::ui

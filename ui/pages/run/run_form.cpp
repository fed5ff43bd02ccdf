#include "ui/pages/run/run_form.h"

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

#include <map>

#include "core/analysis/detect.h"
#include "core/base/limits.h"
#include "core/base/numeric.h"
#include "ui/widgets/panels.h"
#include "ui/widgets/theme.h"

namespace bsps::ui {
namespace {

std::optional<std::size_t> unless_zero(std::size_t value) {
    return value > 0 ? std::optional(value) : std::nullopt;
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

QSpinBox* RunForm::add_number(QFormLayout* layout, const QString& name, int least, int most,
                              const std::function<void(Settings&, std::size_t)>& set) {
    return add_row(layout, name, spin_box(least, most, [this, set](int value) {
                       edit([&](Settings& settings) { set(settings, value); });
                   }));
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
            if (std::exchange(settings.engine.method, static_cast<Method>(id)) == settings.engine.method) return;
            settings.engine.priors = settings.engine.method == Method::gibbs ? PriorSet::paper : PriorSet::standard;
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
            settings.holdout = 0;
        });
    };
    scheme_ = add_row(
        holdout_, tr("Hold out"),
        choice({tr("No rows"), tr("Rows at random"), tr("Rows marked in a column")}, [this, use_column](int index) {
            if (index == 2) {
                use_column();
                return;
            }
            edit([&](Settings& settings) {
                settings.test_column = settings.test_value = {};
                settings.holdout = index == 0 ? 0 : 0.2;
            });
        }));
    share_ = add_number(holdout_, tr("Share"), 1, 90,
                        [](Settings& settings, std::size_t value) { settings.holdout = value / 100.0; });
    share_->setSuffix("%");
    test_column_ = add_row(holdout_, tr("Column"), choice({}, [use_column](int) { use_column(); }));
    test_value_ =
        add_row(holdout_, tr("Value"), choice({}, [this](int) {
                    edit([&](Settings& settings) { settings.test_value = test_value_->currentText().toStdString(); });
                }));
}

void RunForm::add_advanced(QVBoxLayout* column) {
    auto* panel = new QWidget;
    QFormLayout* fields = form();
    panel->setLayout(fields);
    column->addWidget(disclosure(tr("Advanced"), panel));
    column->addWidget(panel);
    priors_ = add_row(fields, tr("Priors"), choice({tr("Default"), tr("The paper's")}, [this](int index) {
                          edit([&](Settings& s) { s.engine.priors = static_cast<PriorSet>(index); });
                      }));
    noise_ = add_row(fields, tr("Noise"), choice({tr("Normal"), tr("Heavy-tailed and local")}, [this](int index) {
                         edit([&](Settings& s) { s.engine.noise = static_cast<Noise>(index); });
                     }));
    neighbours_ = add_number(fields, tr("Neighbours"), 0, limits::neighbours,
                             [](Settings& s, std::size_t value) { s.engine.neighbours = value; });
    neighbours_->setSpecialValueText(tr("All"));
    chains_ = add_number(fields, tr("Chains"), 2, limits::chains,
                         [](Settings& s, std::size_t value) { s.engine.chains = value; });
    warmup_ = add_number(fields, tr("Warm-up"), 0, 1'000'000,
                         [](Settings& s, std::size_t value) { s.engine.warmup = unless_zero(value); });
    draws_ = add_number(fields, tr("Draws a chain"), 0, 10'000'000,
                        [](Settings& s, std::size_t value) { s.engine.draws = unless_zero(value); });
    for (QSpinBox* box : {warmup_, draws_}) box->setSpecialValueText(tr("Automatic"));
    seed_ =
        add_number(fields, tr("Seed"), 0, 999'999'999, [](Settings& s, std::size_t value) { s.engine.seed = value; });
    level_ =
        add_number(fields, tr("Intervals"), 50, 99, [](Settings& s, std::size_t value) { s.level = value / 100.0; });
    level_->setSuffix("%");
    bootstrap_ =
        add_number(fields, tr("Tree bootstraps"), 0, 200, [](Settings& s, std::size_t value) { s.bootstrap = value; });
}

void RunForm::refresh() {
    const Settings& settings = document_.settings();
    const Table& table = *document_.project().table;
    const EngineOptions& engine = settings.engine;
    methods_->button(static_cast<int>(engine.method))->setChecked(true);
    const bool by_column = !settings.test_column.empty();
    scheme_->setCurrentIndex(by_column ? 2 : static_cast<int>(settings.holdout > 0));
    QStringList markers;
    for (const Column& column : table.columns) {
        if (column.name == settings.test_column || (column.name != settings.response && !few_values(column).empty()))
            markers.append(qs(column.name));
    }
    fill(test_column_, markers, qs(settings.test_column));
    qobject_cast<QStandardItemModel*>(scheme_->model())->item(2)->setEnabled(!markers.empty());
    const Column* marker = by_column ? table.find(settings.test_column) : nullptr;
    fill(test_value_, marker != nullptr ? qs(few_values(*marker)) : QStringList(), qs(settings.test_value));
    show_value(share_, qRound(100 * settings.holdout));
    holdout_->setRowVisible(share_, scheme_->currentIndex() == 1);
    holdout_->setRowVisible(test_column_, by_column);
    holdout_->setRowVisible(test_value_, by_column);

    priors_->setCurrentIndex(static_cast<int>(engine.priors));
    allow(priors_,
          engine.method == Method::gibbs ? tr("The published sampler takes only the paper's priors.") : QString());
    noise_->setCurrentIndex(engine.priors == PriorSet::paper ? 0 : static_cast<int>(engine.noise));
    allow(noise_, engine.priors == PriorSet::paper ? tr("The paper's noise is always normal.") : QString());
    show_value(neighbours_, engine.neighbours);
    show_value(chains_, engine.chains);
    show_value(warmup_, engine.warmup.value_or(0));
    show_value(draws_, engine.draws.value_or(0));
    show_value(seed_, engine.seed);
    show_value(level_, qRound(100 * settings.level));
    show_value(bootstrap_, settings.bootstrap);
}

}  // namespace bsps::ui

#include "ui/pages/explore/explanation_card.h"

#include "core/narrative/explanation_text.h"
#include "ui/charts/plotting.h"
#include "ui/pages/views.h"
#include "ui/report/explanation_page.h"
#include "ui/widgets/file_dialogs.h"

namespace bsps::ui {
namespace {

constexpr int height_of_a_part = 34;

/// A label, since a table's own widget would need more room than the panel has.
QString table_markup(const std::vector<TextColumn>& columns) {
    QString markup = R"(<table width="100%" style="margin-top: 8px">)";
    for (std::size_t line = 0; line <= columns.front().cells.size(); ++line) {
        markup += "<tr>";
        for (const TextColumn& column : columns)
            markup +=
                QString(R"(<td align="%1" style="color: %2">%3</td>)")
                    .arg(column.numbers.empty() ? "left" : "right", (line == 0 ? theme().muted : theme().text).name(),
                         qs(line == 0 ? column.title : column.cells[line - 1]).toHtmlEscaped());
        markup += "</tr>";
    }
    return markup + "</table>";
}

}  // namespace

ExplanationCard::ExplanationCard(Document& document) : document_(document) {
    QHBoxLayout* top = row_of({title_, button(
                                           tr("Save as a page…"), [this] { save_page(); }, Look::link)});
    top->setStretch(0, 1);
    column()->setSpacing(3);
    column()->addLayout(top);
    for (QWidget* part : std::initializer_list<QWidget*>{problem_, finding_, plot_, attributes_, tables_})
        column()->addWidget(part);
    plot_->setAccessibleName(tr("Parts of the prediction"));
    tables_->setTextFormat(Qt::RichText);
    tables_->setFont(sized_font(11));
    hide();
    connect(&document, &Document::selection_changed, this, &ExplanationCard::request);
    connect(&document, &Document::run_changed, this, &ExplanationCard::request);
    connect(&task_, &Task::failed, this, [this](const QString& message) {
        problem_->show_problem(message);
        show();
    });
}

void ExplanationCard::changeEvent(QEvent* event) {
    if (event->type() == QEvent::StyleChange && input_.explanation) present();
}

void ExplanationCard::request() {
    const std::shared_ptr<const Run> run = document_.run();
    const Rows& rows = *document_.selection();
    const bool is_one_row =
        run && rows.size() == 1 && rows.front() < run->data->rows() && run->data->roles[rows.front()] != Role::skipped;
    if (is_one_row && input_.explanation && input_.run == run && input_.explanation->row == rows.front()) return;
    task_.cancel();
    input_ = {};
    hide();
    if (!is_one_row) return;
    task_.start([run, row = rows.front()](
                    const Job& job) { return std::make_shared<const Explanation>(Explanation::of(*run, row, job)); },
                [this, run](std::shared_ptr<const Explanation> explanation) {
                    input_ = {.run = run, .explanation = std::move(explanation)};
                    present();
                });
}

void ExplanationCard::present() {
    constexpr std::size_t most_models = 7;
    constexpr std::size_t most_comparables = 3;
    constexpr std::size_t most_attributes = 16;
    const Run& run = *input_.run;
    const Explanation& explanation = *input_.explanation;
    input_.theme = theme();
    title_->setText(qs(explanation_title(run, explanation)));
    finding_->setText(draw_chart(*plot_, *find_chart("parts", input_), input_).answer);
    plot_->setFixedHeight(height_of_a_part * static_cast<int>(shown_parts(run, explanation).size() + 2));
    plot_->replot(QCustomPlot::rpQueuedReplot);
    attributes_->setText(qs(attributes_text(run, explanation, most_attributes)));
    tables_->setText(table_markup(guess_columns(run, explanation, most_models)) +
                     table_markup(comparable_columns(run, explanation, most_comparables)));
    problem_->hide();
    show();
}

void ExplanationCard::save_page() {
    const ChartInput input = input_;
    if (!input.explanation || !document_.may_export()) return;
    const QString path =
        ask_save(this, tr("Save the page"), qs(document_.project().title + " " + input.explanation->name),
                 "PDF (*.pdf);;HTML (*.html)");
    if (path.isEmpty()) return;
    const Run& run = *input.run;
    const std::size_t row = input.explanation->row;
    Flags flags;
    flags.add("row", id_of_row(run, row))
        .add("when", run.recipe.dates ? run.recipe.dates->text(run.data->dates[row]) : "");
    const auto page = std::make_shared<const ExplanationPage>(document_.project(), input, document_.backdrop());
    document_.export_file(path, [page](const StagedFile& file, const Job& job) { return page->write(file, job); },
                          {"explain", flags});
}

}  // namespace bsps::ui

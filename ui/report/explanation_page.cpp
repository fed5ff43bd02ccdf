#include "ui/report/explanation_page.h"

#include <QPainter>

#include "core/narrative/explanation_text.h"
#include "ui/base/text.h"
#include "ui/report/map_figures.h"
#include "ui/report/markup.h"

namespace bsps::ui {
namespace {

constexpr QSizeF parts_size{360, 370};
constexpr QSizeF row_map_size{Markup::picture_size.width() - parts_size.width() - 14, parts_size.height()};
constexpr double cells_of_a_small_map = 60'000;
/// The most lines of each table. A page that runs over is made again with fewer.
constexpr std::size_t most_page_lines = 6;

QImage side_by_side(const QImage& left, const QImage& right) {
    QImage both(qRound(left.width() * Markup::picture_size.width() / parts_size.width()), left.height(),
                QImage::Format_RGB32);
    both.fill(Qt::white);
    QPainter painter(&both);
    painter.drawImage(left.rect(), left);
    painter.drawImage(right.rect().translated(both.width() - right.width(), 0), right);
    return both;
}

}  // namespace

ExplanationPage::ExplanationPage(Project project, ChartInput input, Backdrop backdrop)
    : project_(std::move(project)),
      input_(std::move(input)),
      backdrop_(std::move(backdrop)),
      chart_(chart_figure({"parts"}, input_).body_image(parts_size)) {}

Notices ExplanationPage::write(const StagedFile& file, const Job& job) const {
    const std::string format = extension_of(file.path());
    if (format != ".pdf" && format != ".html") throw UsageError("A page's name must end in .pdf or .html.");
    const Run& run = *input_.run;
    const Explanation& explanation = *input_.explanation;
    Cover cover = Cover::of(project_, run);
    cover.title = qs(explanation_title(run, explanation));
    cover.logo = read_logo(project_.logo);
    MapFigures maps(input_, backdrop_, job, cells_of_a_small_map);
    const Figure map = maps.around_row(explanation.row, explanation.name, job);
    const QImage picture = side_by_side(chart_, map.body_image(row_map_size));
    const Headline headline = explanation_headline(run, explanation);
    const auto page_with = [&](std::size_t lines) {
        Markup page(format == ".pdf");
        page.cover(cover);
        page.heading(qs(headline.title));
        page.paragraph(qs(headline.caption));
        page.paragraph(qs(attributes_text(run, explanation, 4 * lines)), "muted");
        page.picture(picture, qs(headline.title));
        page.paragraph(tr("The parts show what predicts, and not what causes. The map: %1.").arg(map.title), "muted");
        page.table(guess_columns(run, explanation, lines));
        page.table(comparable_columns(run, explanation, (lines + 1) / 2));
        return page;
    };
    std::size_t lines = most_page_lines;
    while (lines > 1 && format == ".pdf" && page_with(lines).pages() > 1) --lines;
    file.write(page_with(lines).encode(cover.title).toStdString());
    return maps.warnings();
}

}  // namespace bsps::ui

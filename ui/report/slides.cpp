#include "ui/report/slides.h"

#include <QBuffer>
#include <QPdfWriter>

#include "ui/base/text.h"
#include "ui/widgets/wrapped_text.h"

namespace bsps::ui {
namespace {

constexpr QSizeF page_size{800, 450};
constexpr double zoom = 1.6;
constexpr double slide_margin = 26;

/// The title and caption stand beside the picture, in the largest type at which they fit.
void write_texts(QPainter& painter, const Figure& figure, const QRectF& room) {
    const auto write = [&](QPainter* target, double scale) {
        const double title = write_block(target, room, figure.title, sized_font(21 * scale, true)) + 10 * scale;
        return title + write_block(target, room.translated(0, title), figure.caption, sized_font(13 * scale));
    };
    double scale = 1;
    while (scale > 0.35 && write(nullptr, scale) > room.height()) scale -= 0.05;
    painter.setPen(Theme::of(false).text);
    write(&painter, scale);
}

}  // namespace

QString caveat_of(const Run& run) {
    if (did_it_converge(run).tone == Tone::good) return {};
    return run.approximate() ? tr("A quick, approximate fit") : tr("This run has not converged");
}

QByteArray slides_pdf(const Publication& publication, MapFigures& maps, const Job& job) {
    const QString name = qs(publication.project.title);
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter writer(&buffer);
    writer.setTitle(name);
    writer.setResolution(96);
    writer.setPageSize(QPageSize(page_size * zoom / 96, QPageSize::Inch, {}, QPageSize::ExactMatch));
    writer.setPageMargins({});
    QCPPainter painter(&writer);
    painter.setMode(QCPPainter::pmVectorized);
    prepare(painter);
    painter.scale(zoom, zoom);
    const QRectF body({page_size.width() - slide_margin - slide_body_size.width() + 8, slide_margin}, slide_body_size);
    const QRectF footer(slide_margin, body.bottom() + 14, body.right() - slide_margin, 18);
    const std::size_t count = publication.views.size();
    for (std::size_t k = 0; k < count; ++k) {
        job.report("Drawing the maps", static_cast<double>(k) / count);
        if (k > 0) writer.newPage();
        const auto& [slide, chart] = publication.views[k];
        const Figure figure = chart.isNull() ? maps.make(slide, job) : Figure{qs(slide.title), qs(slide.caption)};
        chart.isNull() ? figure.body(painter, body) : painter.drawImage(body, chart);
        write_texts(painter, figure, {slide_margin, slide_margin, body.left() - slide_margin - 16, body.height()});
        painter.setFont(sized_font(10));
        painter.setPen(Theme::of(false).muted);
        const QString caveat = caveat_of(*publication.input.run);
        const QString right = (caveat.isEmpty() ? caveat : caveat + "   ·   ") + tr("%1 of %2").arg(k + 1).arg(count);
        painter.drawText(footer, Qt::AlignRight, right);
        write_block(&painter, footer.adjusted(0, 0, -painter.fontMetrics().horizontalAdvance(right) - 20, 0), name,
                    sized_font(10));
    }
    painter.end();
    return buffer.data();
}

}  // namespace bsps::ui

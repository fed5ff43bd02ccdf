#include "ui/report/figure.h"

#include <QBuffer>
#include <QPdfWriter>
#include <QSvgGenerator>

#include "core/base/text.h"
#include "ui/base/text.h"
#include "ui/widgets/wrapped_text.h"

namespace bsps::ui {
namespace {

constexpr double screen_dpi = 96;
constexpr double pixels_per_millimetre = screen_dpi / 25.4;
constexpr double figure_margin = 10;

/// A figure fitted to a size. A narrow one is drawn smaller, down to type of about 6 points.
class Page {
public:
    Page(const Figure& figure, const FigureSize& wanted) : figure_(figure), bare_(wanted.bare) {
        if (!(wanted.width >= 60 && wanted.width <= 1200 && wanted.height.value_or(0) <= 1200 && wanted.dpi >= 30 &&
              wanted.dpi <= 1200))
            throw UsageError("A figure is from 60 to 1200 mm wide, at most as high, and has 30 to 1200 dpi.");
        zoom_ = std::clamp(wanted.width / 140, 0.78, 1.0);
        const double width = wanted.width * pixels_per_millimetre / zoom_ - 2 * figure_margin;
        const double top = header(nullptr, width);
        const double height = wanted.height ? *wanted.height * pixels_per_millimetre / zoom_ - top - figure_margin
                                            : figure.body_height(width);
        const double least = figure.least_body_height(width);
        if (wanted.height && !(height >= least))
            throw UsageError(say("At this width the figure needs a height of at least {} mm.",
                                 qCeil((top + least + figure_margin) * zoom_ / pixels_per_millimetre)));
        body_ = {figure_margin, top, width, height};
    }

    QSizeF size() const { return QSizeF(body_.right() + figure_margin, body_.bottom() + figure_margin) * zoom_; }

    void paint(QCPPainter& painter) const {
        const QColor paper = Theme::of(false).card;
        prepare(painter);
        painter.scale(zoom_, zoom_);
        const QRectF page({}, size() / zoom_);
        painter.fillRect(page, paper);
        painter.save();
        figure_.body(painter, body_);
        painter.restore();
        if (painter.paintEngine()->type() == QPaintEngine::SVG) {
            // Qt's SVG has no clipping, so what lies outside the body is covered up.
            QPainterPath margins;
            margins.addRect(page);
            margins.addRect(body_.adjusted(-2, -2, 2, 2));
            painter.fillPath(margins, paper);
        }
        header(&painter, body_.width());
    }

    void paint_on(QPaintDevice& device) const {
        QCPPainter painter(&device);
        painter.setMode(QCPPainter::pmVectorized);
        paint(painter);
    }

private:
    /// Returns where the body begins.
    double header(QPainter* painter, double width) const {
        double top = figure_margin;
        if (bare_) return top;
        if (painter != nullptr) painter->setPen(Theme::of(false).text);
        top += write_block(painter, {figure_margin, top, width, 0}, figure_.title, sized_font(17, true)) + 3;
        if (painter != nullptr) painter->setPen(Theme::of(false).muted);
        return top + write_block(painter, {figure_margin, top, width, 0}, figure_.caption, sized_font(13)) + 8;
    }

    const Figure& figure_;
    bool bare_;
    double zoom_ = 1;
    QRectF body_;
};

QImage painted(QSizeF size, double dpi, const std::function<void(QCPPainter&)>& paint) {
    QImage result((size * dpi / screen_dpi).toSize(), QImage::Format_RGB32);
    if (result.isNull()) refuse("The picture is too large. Lower its size or resolution.");
    result.fill(Qt::white);
    {
        QCPPainter painter(&result);
        painter.scale(dpi / screen_dpi, dpi / screen_dpi);
        paint(painter);
    }
    result.setDotsPerMeterX(qRound(dpi / 0.0254));
    result.setDotsPerMeterY(qRound(dpi / 0.0254));
    return result;
}

/// What the names down a chart's side need.
double height_of_rows(const QCustomPlot& plot) {
    const auto names = plot.yAxis->ticker().dynamicCast<QCPAxisTickerText>();
    qsizetype lines = 1;
    if (!names) return 0;
    for (const QString& name : names->ticks()) lines = std::max(lines, name.count('\n') + 1);
    return 90 + names->ticks().size() * (25.0 * lines - 3);
}

}  // namespace

void prepare(QCPPainter& painter) {
    painter.setMode(QCPPainter::pmNoCaching);
    painter.setMode(QCPPainter::pmNonCosmetic);
    painter.setRenderHint(QPainter::LosslessImageRendering);
}

QImage Figure::image(const FigureSize& size) const {
    const Page page(*this, size);
    return painted(page.size(), size.dpi, [&](QCPPainter& painter) { page.paint(painter); });
}

QImage Figure::body_image(QSizeF size, double dpi) const {
    return painted(size, dpi, [&](QCPPainter& painter) {
        prepare(painter);
        body(painter, {{}, size});
    });
}

QByteArray png_bytes(const QImage& image) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    image.save(&buffer, "PNG");
    return buffer.data();
}

QByteArray Figure::encode(const std::string& extension, const FigureSize& size) const {
    if (extension == ".png") return png_bytes(image(size));
    const Page page(*this, size);
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (extension == ".svg") {
        QSvgGenerator drawing;
        drawing.setOutputDevice(&buffer);
        drawing.setResolution(screen_dpi);
        drawing.setSize(page.size().toSize());
        drawing.setViewBox(QRectF({}, page.size()));
        page.paint_on(drawing);
    } else if (extension == ".pdf") {
        QPdfWriter sheet(&buffer);
        sheet.setResolution(screen_dpi);
        sheet.setTitle(title);
        sheet.setPageSize(QPageSize(page.size() / screen_dpi, QPageSize::Inch, {}, QPageSize::ExactMatch));
        sheet.setPageMargins({});
        page.paint_on(sheet);
    } else {
        throw UsageError("A figure's name must end in .png, .svg or .pdf.");
    }
    return buffer.data();
}

Figure chart_figure(const Slide& slide, ChartInput input) {
    if (slide.is_text()) refuse("That slide is text, and has no figure.");
    const Chart* chart = find_chart(slide.chart, input);
    if (chart == nullptr) {
        std::vector<std::string> known;
        for (const Chart& other : charts()) {
            if (find_chart(other.id, input) != nullptr) known.push_back(other.id);
        }
        refuse("There is no \"{}\". Choose from {}.", slide.chart, listing(known, 30));
    }
    input.theme = Theme::of(false);
    input.zoom = 1.1;
    input.quantity = slide.map.candidate;
    input.selection.reset();
    const auto plot = std::make_shared<QCustomPlot>();
    const Headline headline = draw_chart(*plot, *chart, input).headline;
    return {qs(slide.title.empty() ? headline.title : slide.title),
            qs(slide.caption.empty() ? headline.caption : slide.caption),
            [plot](QCPPainter& painter, const QRectF& area) {
                painter.translate(area.topLeft());
                plot->toPainter(&painter, qRound(area.width()), qRound(area.height()));
            },
            [plot](double width) {
                return std::max({0.6 * width, 320.0, height_of_rows(*plot)});
            },
            [plot](double) { return 0.6 * std::max(320.0, height_of_rows(*plot)); }};
}

}  // namespace bsps::ui

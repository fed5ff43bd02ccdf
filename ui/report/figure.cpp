#include "ui/report/figure.h"

#include <tuple>

#include <QBuffer>
#include <QFont>
#include <QIODevice>
#include <QPageSize>
#include <QPaintDevice>
#include <QPaintEngine>
#include <QPainter>
#include <QPainterPath>
#include <QPdfWriter>
#include <QSvgGenerator>
#include <Qt>

#include "core/narrative/story.h"
#include "ui/map/painter.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

constexpr double screen_dpi = 96;
constexpr double figure_cells = 500'000;

void paint_on(QPaintDevice& device, const Figure& figure, QSizeF size) {
    QCPPainter painter(&device);
    painter.setMode(QCPPainter::pmVectorized);
    painter.setRenderHint(QPainter::LosslessImageRendering);
    figure.paint(painter, size);
}

}  // namespace

void Figure::paint(QCPPainter& painter, QSizeF size) const {
    const Theme paper = Theme::of(false);
    painter.setMode(QCPPainter::pmNoCaching);
    painter.setMode(QCPPainter::pmNonCosmetic);
    const QRectF page({}, size);
    painter.fillRect(page, paper.card);
    QRectF area = page.adjusted(14, 12, -14, -12);
    const auto take_room = [&](const QString& text, const QFont& font, double gap) {
        painter.setFont(font);
        const QRectF room = area;
        area.setTop(std::min(painter.boundingRect(area, Qt::TextWordWrap, text).bottom() + gap, size.height() / 2));
        return room;
    };
    const QFont large = sized_font(17, true);
    const QFont small = sized_font(13);
    const QRectF title_room = take_room(title, large, 3);
    const QRectF caption_room = take_room(caption, small, 8);
    painter.save();
    body(painter, area);
    painter.restore();
    if (painter.paintEngine()->type() == QPaintEngine::SVG) {
        // Qt's SVG has no clipping, so what lies outside the body is covered up.
        QPainterPath margins;
        margins.addRect(page);
        margins.addRect(area.adjusted(-2, -2, 2, 2));
        painter.fillPath(margins, paper.card);
    }
    painter.setFont(large);
    painter.setPen(paper.text);
    painter.drawText(title_room, Qt::TextWordWrap, title);
    painter.setFont(small);
    painter.setPen(paper.muted);
    painter.drawText(caption_room, Qt::TextWordWrap, caption);
}

QImage Figure::image(QSizeF size, double dpi) const {
    QImage result((size * dpi / screen_dpi).toSize(), QImage::Format_RGB32);
    if (result.isNull()) refuse("The picture is too large. Lower its size or resolution.");
    result.fill(Qt::white);
    {
        QCPPainter painter(&result);
        painter.scale(dpi / screen_dpi, dpi / screen_dpi);
        paint(painter, size);
    }
    result.setDotsPerMeterX(qRound(dpi / 0.0254));
    result.setDotsPerMeterY(qRound(dpi / 0.0254));
    return result;
}

QByteArray png_bytes(const QImage& image) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    image.save(&buffer, "PNG");
    return buffer.data();
}

QByteArray Figure::encode(const std::string& extension, QSizeF size, double dpi) const {
    if (extension == ".png") return png_bytes(image(size, dpi));
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (extension == ".svg") {
        QSvgGenerator drawing;
        drawing.setOutputDevice(&buffer);
        drawing.setResolution(screen_dpi);
        drawing.setSize(size.toSize());
        drawing.setViewBox(QRectF({}, size));
        paint_on(drawing, *this, size);
    } else if (extension == ".pdf") {
        QPdfWriter page(&buffer);
        page.setResolution(screen_dpi);
        page.setTitle(title);
        page.setPageSize(QPageSize(size / screen_dpi, QPageSize::Inch, {}, QPageSize::ExactMatch));
        page.setPageMargins({});
        paint_on(page, *this, size);
    } else {
        throw UsageError("A figure's name must end in .png, .svg or .pdf.");
    }
    return buffer.data();
}

MapFigures::MapFigures(std::shared_ptr<const Run> run, const std::vector<std::string>& overlays,
                       std::vector<Finding> findings, const Job& job)
    : run_(std::move(run)),
      findings_(std::move(findings)),
      space_(std::make_shared<MapSpace>(MapSpace::of(*run_))),
      basemap_(std::make_shared<Basemap>(Basemap::load(*space_, overlays, job))) {}

Figure MapFigures::make(const Slide& slide, const Job& job) {
    const MapView view = settled(slide.map, *run_);
    const Extent extent = view.extent.value_or(space_->extent);
    const bool as_surface = view.as_surface && why_no_surface(view, *run_).isEmpty();
    const bool predictions = layer_of(view).reach == Layer::Reach::with_rasters;
    if (const std::tuple key{predictions, view.hide_far, view.extent};
        as_surface && (!surface_ || key != surface_key_)) {
        surface_ = Surface::compute(*run_, *space_, extent.grown(extent.longer_side() / 2), figure_cells, view.hide_far,
                                    predictions, job);
        surface_key_ = key;
    }
    const auto scene = std::make_shared<Scene>(
        Scene::of_view(*run_, view, as_surface && surface_ ? &*surface_ : nullptr, Theme::of(false), job));
    scene->space = space_;
    scene->basemap = basemap_;
    const auto [title, caption] = map_slide_text(slide, *run_, findings_);
    return {qs(title), qs(caption), [scene, extent, whole = !view.extent](QCPPainter& painter, const QRectF& area) {
                const Viewport port = whole ? Viewport::beside_legend(extent, area) : Viewport::fitting(extent, area);
                paint_scene(painter, *scene, port, {}, Theme::of(false));
                paint_furniture(painter, *scene, port, Theme::of(false));
            }};
}

Figure chart_figure(const Chart& chart, ChartInput input) {
    input.theme = Theme::of(false);
    input.zoom = 1.1;
    input.selection.reset();
    const auto plot = std::make_shared<QCustomPlot>();
    const QString answer = draw_chart(*plot, chart, input).answer;
    return {chart.question, answer, [plot](QCPPainter& painter, const QRectF& area) {
                painter.translate(area.topLeft());
                plot->toPainter(&painter, qRound(area.width()), qRound(area.height()));
            }};
}

}  // namespace bsps::ui

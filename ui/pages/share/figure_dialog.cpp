#include "ui/pages/share/figure_dialog.h"

#include <QClipboard>
#include <QMenu>
#include <QSettings>

#include "ui/pages/views.h"
#include "ui/report/map_figures.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

struct Request {
    FigureSize size;
    QString path;  ///< Empty for the clipboard.
};

/// It remembers the last size.
class FigureDialog : public Dialog {
public:
    explicit FigureDialog(QWidget* parent) : Dialog(parent, tr("Save or copy as a figure"), tr("Export")) {
        QFormLayout* fields = form();
        const auto add = [&](const QString& name, const char* key, int least, int most, int usual,
                             const QString& unit) {
            QSpinBox* box = add_row(fields, name, spin_box(least, most));
            box->setSuffix(unit);
            box->setValue(QSettings().value(key, usual).toInt());
            connect(this, &QDialog::accepted, box, [box, key] { QSettings().setValue(key, box->value()); });
            return box;
        };
        format_ =
            add_row(fields, tr("As"),
                    choice({tr("PNG picture"), tr("SVG drawing"), tr("PDF page"), tr("Picture on the clipboard")}, {}));
        width_ = add(tr("Width"), "figure/width", 60, 500, 180, " mm");
        const auto preset = [this](const QString& name, int width) {
            return button(
                name, [this, width] { width_->setValue(width); }, Look::link);
        };
        QHBoxLayout* presets =
            row_of({preset(tr("One column, 85 mm"), 85), preset(tr("Two columns, 180 mm"), 180), nullptr});
        presets->setSpacing(16);
        fields->addRow({}, presets);
        height_ = add(tr("Height"), "figure/height", 39, 500, 39, " mm");
        height_->setSpecialValueText(tr("To suit the width"));
        dpi_ = add(tr("Resolution"), "figure/dpi", 72, 1200, 300, " dpi");
        bare_ = check_box(tr("Without title and caption, as journals want"), [](bool) {});
        fields->addRow({}, bare_);
        contents()->addLayout(fields);
    }

    std::optional<Request> ask(const QString& name) {
        if (exec() != Accepted) return std::nullopt;
        Request request{{.width = 1.0 * width_->value(), .dpi = 1.0 * dpi_->value(), .bare = bare_->isChecked()}};
        if (height_->value() > height_->minimum()) request.size.height = height_->value();
        const QStringList filters{"PNG (*.png)", "SVG (*.svg)", "PDF (*.pdf)"};
        if (format_->currentIndex() == filters.size()) return request;
        request.path = ask_save(parentWidget(), tr("Save the figure"), name, filters[format_->currentIndex()]);
        return request.path.isEmpty() ? std::nullopt : std::optional(request);
    }

private:
    QComboBox* format_;
    QSpinBox* width_;
    QSpinBox* height_;
    QSpinBox* dpi_;
    QCheckBox* bare_;
};

void copy_image(Document& document, const QImage& image) {
    QGuiApplication::clipboard()->setImage(image);
    Q_EMIT document.announced(tr("The figure is on the clipboard."));
}

Export command_for(const Document& document, const Slide& slide, const FigureSize& size) {
    const std::shared_ptr<const Run> run = document.run();
    if (!run || slide.chart == "trace" || slide.chart == "density") return {};
    Export command{.verb = "figure", .needs_project = slide.chart == "folds"};
    command.flags.add(slide, *run, document.project().questions)
        .add("width", size.width)
        .add("height", size.height)
        .add("dpi", size.dpi);
    for (const std::string& path : document.project().overlays) command.flags.add("overlay", path);
    command.flags.add("relief", document.project().relief);
    if (size.bare) command.flags.add_word("--bare");
    return command;
}

void export_map(Document& document, const Slide& slide, const ChartInput& input, const Request& request) {
    if (request.path.isEmpty()) {
        document.export_task().start(
            [=, backdrop = document.backdrop()](const Job& job) {
                return MapFigures(input, backdrop, job).make(slide, job).image(request.size);
            },
            [&document](const QImage& image) { copy_image(document, image); });
        return;
    }
    document.export_file(
        request.path,
        [=, backdrop = document.backdrop()](const StagedFile& file, const Job& job) {
            MapFigures maps(input, backdrop, job);
            file.write(maps.make(slide, job).encode(extension_of(file.path()), request.size).toStdString());
            return maps.warnings();
        },
        command_for(document, slide, request.size));
}

/// The chart is drawn here, and only a PNG's slow compression is left to the worker.
void export_drawn(Document& document, const Slide& slide, const Figure& figure, const Request& request) {
    const std::string extension = extension_of(request.path.toStdString());
    if (request.path.isEmpty()) {
        copy_image(document, figure.image(request.size));
        return;
    }
    const bool png = extension == ".png";
    document.export_file(
        request.path,
        [image = png ? figure.image(request.size) : QImage(),
         bytes = png ? QByteArray() : figure.encode(extension, request.size)](const StagedFile& file, const Job&) {
            file.write((image.isNull() ? bytes : png_bytes(image)).toStdString());
            return Notices();
        },
        command_for(document, slide, request.size));
}

void export_from(QWidget* parent, Document& document, const Slide& slide, const std::function<ChartInput()>& input) {
    const std::optional<Request> request =
        document.may_export()
            ? FigureDialog(parent).ask(qs(slide.chart.empty() ? name_of(slide.map.layer) : slide.chart))
            : std::nullopt;
    if (!request) return;
    try {
        slide.chart.empty() ? export_map(document, slide, input(), *request)
                            : export_drawn(document, slide, chart_figure(slide, input()), *request);
    } catch (const std::exception& error) {
        Q_EMIT document.export_task().failed(for_window(explain(error)));
    }
}

}  // namespace

void export_figure(QWidget* parent, Document& document, const Slide& slide) {
    if (document.run()) export_from(parent, document, slide, [&] { return chart_input(document); });
}

void export_chart(QWidget* parent, Document& document, const ChartView& view) {
    if (find_chart(view.id(), view.input()) != nullptr)
        export_from(parent, document, {view.id(), {.candidate = view.input().quantity}}, [&] { return view.input(); });
}

QPushButton* share_link(QWidget* parent, Document& document, const std::function<Slide()>& slide) {
    const auto link = std::make_shared<QPointer<QPushButton>>();
    *link = button(
        tr("Share"),
        [=, &document] {
            QMenu menu(parent);
            menu.addAction(tr("Save or copy as a figure…"), parent, [&] { export_figure(parent, document, slide()); });
            menu.addAction(tr("Add to the presentation"), parent, [&] { document.add_slide(slide()); });
            menu.exec(
                (*link)->mapToGlobal(QPoint((*link)->width() - menu.sizeHint().width(), -menu.sizeHint().height())));
        },
        Look::link);
    (*link)->setAccessibleName(tr("Share the map"));
    return *link;
}

}  // namespace bsps::ui

#include "ui/pages/share/figure_dialog.h"

#include <QByteArray>
#include <QClipboard>
#include <QComboBox>
#include <QFormLayout>
#include <QGuiApplication>
#include <QImage>
#include <QSizeF>
#include <QSpinBox>
#include <QString>
#include <QStringList>

#include "ui/report/figure.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

struct Request {
    QSizeF size;
    double dpi;
    QString path;  ///< Empty for the clipboard.
};

class FigureDialog : public Dialog {
public:
    explicit FigureDialog(QWidget* parent) : Dialog(parent, tr("Save or copy as a figure"), tr("Export")) {
        QFormLayout* fields = form();
        const auto add = [&](const QString& name, int least, int most, int value, const QString& unit) {
            QSpinBox* box = add_row(fields, name, spin_box(least, most));
            box->setSuffix(unit);
            box->setValue(value);
            return box;
        };
        format_ =
            add_row(fields, tr("As"),
                    choice({tr("PNG picture"), tr("SVG drawing"), tr("PDF page"), tr("Picture on the clipboard")}, {}));
        width_ = add(tr("Width"), 90, 500, 180, tr(" mm"));
        height_ = add(tr("Height"), 70, 500, 130, tr(" mm"));
        dpi_ = add(tr("Resolution"), 72, 600, 300, tr(" dpi"));
        contents()->addLayout(fields);
    }

    std::optional<Request> ask(const QString& name) {
        if (exec() != Accepted) return std::nullopt;
        Request request{QSizeF(width_->value(), height_->value()) * 96 / 25.4, static_cast<double>(dpi_->value()), {}};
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
};

Notices write_bytes(const StagedFile& file, const QByteArray& bytes) {
    file.write({bytes.data(), static_cast<std::size_t>(bytes.size())});
    return {};
}

void copy_image(Document& document, const QImage& image) {
    QGuiApplication::clipboard()->setImage(image);
    Q_EMIT document.announced(tr("The figure is on the clipboard."));
}

}  // namespace

void export_map(QWidget* parent, Document& document, const Slide& slide) {
    const std::shared_ptr<const Run> run = document.run();
    const std::optional<Request> request =
        run && document.may_export() ? FigureDialog(parent).ask(qs(slide.map.layer)) : std::nullopt;
    if (!request) return;
    const auto make = [run, slide, overlays = document.project().overlays](const Job& job) {
        return MapFigures(run, overlays, {}, job).make(slide, job);
    };
    if (request->path.isEmpty()) {
        document.export_task().start(
            [make, wanted = *request](const Job& job) { return make(job).image(wanted.size, wanted.dpi); },
            [&document](const QImage& image) { copy_image(document, image); });
        return;
    }
    document.export_file(request->path, [make, wanted = *request](const StagedFile& file, const Job& job) {
        return write_bytes(file, make(job).encode(extension_of(file.path()), wanted.size, wanted.dpi));
    });
}

void export_chart(QWidget* parent, Document& document, const std::string& id, const ChartInput& input) {
    const Chart* chart = find_chart(id, input);
    const std::optional<Request> request =
        chart != nullptr && document.may_export() ? FigureDialog(parent).ask(qs(id)) : std::nullopt;
    if (!request) return;
    try {
        const Figure figure = chart_figure(*chart, input);
        const std::string extension = extension_of(request->path.toStdString());
        if (request->path.isEmpty()) {
            copy_image(document, figure.image(request->size, request->dpi));
        } else if (extension == ".png") {
            document.export_file(
                request->path, [image = figure.image(request->size, request->dpi)](const StagedFile& file, const Job&) {
                    return write_bytes(file, png_bytes(image));
                });
        } else {
            document.export_file(request->path,
                                 [bytes = figure.encode(extension, request->size, request->dpi)](
                                     const StagedFile& file, const Job&) { return write_bytes(file, bytes); });
        }
    } catch (const std::exception& error) {
        Q_EMIT document.export_task().failed(for_window(explain(error)));
    }
}

void export_chart(QWidget* parent, Document& document, const ChartView& view) {
    export_chart(parent, document, view.id(), view.input());
}

}  // namespace bsps::ui

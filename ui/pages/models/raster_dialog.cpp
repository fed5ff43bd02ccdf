#include <QDialog>
#include <QListWidget>
#include <QListWidgetItem>
#include <QString>
#include <QWidget>
#include <Qt>

#include <filesystem>

#include "core/base/text.h"
#include "core/intake/attach.h"
#include "core/io/raster_reader.h"
#include "ui/jobs/task.h"
#include "ui/pages/models/dialogs.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

class RasterDialog : public Dialog {
public:
    RasterDialog(QWidget* parent, const Preview& preview, const std::vector<std::string>& paths, Provenance* fitted)
        : Dialog(parent, tr("Rasters at the points"), tr("Attach")) {
        list_->setAccessibleName(tr("Rasters"));
        list_->setWordWrap(true);
        list_->addItem(tr("Sampling…"));
        contents()->addWidget(list_);
        if (fitted != nullptr) {
            QFormLayout* fields = form();
            ask_provenance(fields, [fitted](Provenance chosen) { *fitted = chosen; });
            contents()->addLayout(fields);
        }
        allow(ok(), tr("The rasters are still being read."));
        connect(&task_, &Task::failed, this, [this](const QString& message) {
            list_->item(0)->setText(message);
            allow(ok(), message);
        });
        task_.start(
            [preview, paths](const Job& job) {
                std::vector<std::pair<Attachment, std::string>> results;
                for (const std::string& path :
                     std::filesystem::is_directory(paths.front()) ? rasters_in(paths.front()) : paths) {
                    auto& [raster, problem] = results.emplace_back(
                        Attachment{.name = std::filesystem::path(path).stem(), .path = path, .join = Join::place}, "");
                    try {
                        attach(raster, *preview.table, preview.recipe, *preview.data, job);
                    } catch (const InputError& error) {
                        problem = error.what();
                    }
                }
                return results;
            },
            [this, rows = preview.table->rows()](const auto& results) {
                list_->clear();
                for (const auto& [raster, problem] : results) {
                    const QString covered =
                        tr("%1: a value at %2 of %3, %4")
                            .arg(qs(raster.name), qs(readable(raster.matched, 12)), qs(counted(rows, "point")),
                                 raster.values ? qs(counted(raster.values->columns.size(), "band")) : "");
                    auto* item = new QListWidgetItem(problem.empty() ? covered : for_window(problem), list_);
                    problem.empty() ? item->setCheckState(Qt::Checked) : item->setFlags(Qt::NoItemFlags);
                    rasters_.push_back(raster);
                }
                allow(ok(), {});
            });
    }

    std::vector<Attachment> kept() const {
        std::vector<Attachment> result;
        for (std::size_t i = 0; i < rasters_.size(); ++i) {
            if (list_->item(i)->checkState() == Qt::Checked) result.push_back(rasters_[i]);
        }
        return result;
    }

private:
    QListWidget* list_ = new QListWidget;
    std::vector<Attachment> rasters_;
    Task task_;
};

}  // namespace

std::vector<Attachment> confirm_rasters(QWidget* parent, const Preview& preview, const std::vector<std::string>& paths,
                                        Provenance* fitted) {
    RasterDialog dialog(parent, preview, paths, fitted);
    return dialog.exec() == QDialog::Accepted ? dialog.kept() : std::vector<Attachment>();
}

}  // namespace bsps::ui

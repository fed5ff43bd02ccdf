#include "ui/pages/data/background_dialog.h"

#include <QLabel>
#include <QSpinBox>

#include "core/base/assign.h"
#include "core/base/text.h"
#include "core/intake/background.h"
#include "ui/pages/models/dialogs.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/panels.h"
#include "ui/widgets/path_field.h"

namespace bsps::ui {
namespace {

class BackgroundDialog : public Dialog {
public:
    BackgroundDialog(QWidget* parent, Preview preview)
        : Dialog(parent, tr("Background points"), tr("Draw them")), preview_(std::move(preview)) {
        const Settings& settings = preview_.settings;
        QFormLayout* fields = form();
        count_ = add_row(fields, tr("Points"), spin_box(0, 1'000'000));
        show_value(count_, settings.background > 0 ? settings.background : usual_background);
        fields->addRow(tr("Rasters"), row_of({rasters_, button(tr("Add…"), [this] { add_rasters(); })}));
        boundary_ = add_path(fields, tr("Study area"), shape_filter(), tr("A boundary; optional if there are rasters"));
        boundary_->setText(qs(settings.boundary));
        contents()->addWidget(
            muted(tr("Records are compared with points drawn evenly over the area where they could have been made. The "
                     "rasters become covariates. With no response chosen, every row is a record.")));
        contents()->addLayout(fields);
        show_rasters();
        resize(560, 230);
    }

    std::function<void(Settings&)> change() const {
        return [count = count_->value(), boundary = boundary_->text().toStdString(), rasters = added_,
                unused_name = distinct_name("record", preview_.table->names())](Settings& settings) {
            settings.background = count;
            if (assign_if_changed(settings.boundary, boundary)) settings.boundary_layer.clear();
            if (settings.response.empty()) settings.response = unused_name;
            add_covariates(rasters, settings);
        };
    }

private:
    void add_rasters() {
        if (!preview_.data) return;
        const std::vector<Attachment> rasters = ask_covariates(this, preview_);
        added_.insert(added_.end(), rasters.begin(), rasters.end());
        add_covariates(rasters, preview_.settings);
        show_rasters();
    }

    void show_rasters() {
        QStringList names;
        for (const Attachment& raster : preview_.settings.covariates) names.append(qs(raster.name));
        rasters_->setText(names.empty() ? tr("None yet") : names.join(", "));
    }

    Preview preview_;
    std::vector<Attachment> added_;
    QSpinBox* count_;
    QLabel* rasters_ = label();
    QLineEdit* boundary_;
};

}  // namespace

std::function<void(Settings&)> ask_background(QWidget* parent, const Preview& preview) {
    if (!preview.table) return {};
    BackgroundDialog dialog(parent, preview);
    return dialog.exec() == QDialog::Accepted ? dialog.change() : nullptr;
}

}  // namespace bsps::ui

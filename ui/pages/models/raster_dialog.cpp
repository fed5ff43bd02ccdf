#include <QDialog>
#include <QListWidget>
#include <QListWidgetItem>
#include <QString>
#include <QWidget>
#include <Qt>

#include <filesystem>

#include "core/base/text.h"
#include "core/intake/attach.h"
#include "core/intake/prepare.h"
#include "core/io/raster/cube.h"
#include "core/settings/band_roles.h"
#include "core/settings/raster_candidates.h"
#include "ui/jobs/task.h"
#include "ui/pages/models/dialogs.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

struct Sampled {
    CandidateSpec spec;
    std::string problem;
};

/// `reading` has the options for all files.
std::vector<Sampled> sample_all(const Preview& preview, std::vector<std::string> paths, Attachment reading,
                                bool covariates, const Job& job) {
    const auto is_cube = [&](const std::string& path) {
        return Cube::open(path, reading.layer, reading.nodata).has_value();
    };
    const bool has_dates = preview.recipe.dates.has_value();
    if (std::filesystem::is_directory(paths.front()) && !(has_dates && is_cube(paths.front())))
        paths = predictions_in(paths.front(), reading.remarks);
    std::vector<Sampled> results;
    for (const std::string& path : paths) {
        Attachment file = reading;
        file.name = std::filesystem::path(path).stem().string();
        file.path = path;
        try {
            file.dated = has_dates && is_cube(path);
            if (!has_dates && !covariates) {
                const CandidateSpec whole = candidates_in({.name = file.name, .attachment = file}).front();
                file = without_cubes({whole}).front().attachment.value_or(file);
            }
            for (Attachment& each : covariates && !file.dated ? covariates_in(file) : std::vector{file}) {
                (covariates ? attach_covariate : attach)(each, *preview.table, preview.recipe, *preview.data, job);
                for (const CandidateSpec& spec :
                     each.dated ? std::vector{CandidateSpec{.name = each.name, .attachment = each}}
                                : without_cubes(candidates_in({.name = each.name, .attachment = each})))
                    results.push_back({spec, ""});
            }
        } catch (const InputError& error) {
            results.push_back({{}, error.what()});
        }
    }
    return results;
}

class RasterDialog : public Dialog {
public:
    RasterDialog(QWidget* parent, Preview preview, std::vector<std::string> paths, bool covariates)
        : Dialog(parent, tr("Rasters at the points"), tr("Attach")),
          preview_(std::move(preview)),
          paths_(std::move(paths)),
          covariates_(covariates) {
        list_->setAccessibleName(tr("Rasters"));
        list_->setWordWrap(true);
        contents()->addWidget(list_);
        contents()->addWidget(notices_);
        QFormLayout* fields = form();
        ask_reading(fields, reading_, [this] { sample(); });
        if (!covariates) ask_provenance(fields, [this](Provenance chosen) { fitted_ = chosen; });
        contents()->addLayout(fields);
        connect(&task_, &Task::failed, this, [this](const QString& message) {
            list_->item(0)->setText(message);
            allow(ok(), message);
        });
        sample();
    }

    std::vector<CandidateSpec> kept() const {
        std::vector<CandidateSpec> result;
        for (std::size_t i = 0; i < sampled_.size(); ++i) {
            if (list_->item(i)->checkState() == Qt::Checked) result.emplace_back(sampled_[i].spec).fitted = fitted_;
        }
        return result;
    }

private:
    void sample() {
        sampled_.clear();
        list_->clear();
        list_->addItem(tr("Sampling…"));
        notices_->hide();
        allow(ok(), tr("The rasters are still being read."));
        task_.start([preview = preview_, paths = paths_, reading = reading_, covariates = covariates_](
                        const Job& job) { return sample_all(preview, paths, reading, covariates, job); },
                    [this](std::vector<Sampled> results) {
                        sampled_ = std::move(results);
                        show_results();
                    });
    }

    void show_results() {
        list_->clear();
        Notices guesses;
        for (const auto& [spec, problem] : sampled_) {
            auto* item = new QListWidgetItem(for_window(problem), list_);
            if (!spec.attachment) {
                item->setFlags(Qt::NoItemFlags);
                continue;
            }
            const Table& values = *spec.attachment->values;
            const CandidateSpec read =
                spec.mean.empty() && !covariates_ ? candidates_in_bands(values.layers).front() : spec;
            const Column& band = read.mean.empty() ? values.columns.front() : values.column(read.mean);
            const auto present = std::ranges::count_if(band.numbers, [](double value) { return !std::isnan(value); });
            QString text = tr("%1: a value at %2 of %3, from %4")
                               .arg(qs(spec.name), qs(readable(present, 12)),
                                    qs(counted(preview_.table->rows(), "{} point", "{} points")), qs(band.name));
            if (spec.attachment->dated)
                text = tr("%1: matched by date, with a value at %2 of %3")
                           .arg(qs(spec.name), qs(readable(present, 12)),
                                qs(counted(preview_.table->rows(), "{} row", "{} rows")));
            if (!read.spread.empty()) text += " · " + tr("Uncertainty from %1").arg(qs(join(read.spread, ", ")));
            item->setText(text);
            item->setCheckState(Qt::Checked);
            Notices own = spec.attachment->dated ? values.notices : spec.attachment->remarks;
            values.tell_of_guesses(band.name, own);
            add_once(guesses, own);
        }
        notices_->show_notices(guesses);
        allow(ok(), {});
    }

    Preview preview_;
    std::vector<std::string> paths_;
    bool covariates_;
    Attachment reading_{.join = Join::place, .raster = true};
    Provenance fitted_ = Provenance::unknown;
    QListWidget* list_ = new QListWidget;
    Banner* notices_ = new Banner;
    std::vector<Sampled> sampled_;
    Task task_;
};

}  // namespace

std::vector<CandidateSpec> confirm_rasters(QWidget* parent, const Preview& preview,
                                           const std::vector<std::string>& paths, bool covariates) {
    RasterDialog dialog(parent, preview, paths, covariates);
    return dialog.exec() == QDialog::Accepted ? dialog.kept() : std::vector<CandidateSpec>();
}

std::vector<std::string> ask_rasters(QWidget* parent) {
    std::vector<std::string> paths;
    for (const QString& path : ask_open(parent, tr("Rasters"), raster_filter(), true))
        paths.push_back(path.toStdString());
    return paths;
}

std::vector<Attachment> ask_covariates(QWidget* parent, const Preview& preview) {
    const std::vector<std::string> paths = ask_rasters(parent);
    std::vector<Attachment> rasters;
    if (paths.empty()) return rasters;
    for (const CandidateSpec& spec : confirm_rasters(parent, preview, paths, true)) {
        if (spec.attachment) rasters.push_back(*spec.attachment);
    }
    return rasters;
}

void add_covariates(const std::vector<Attachment>& rasters, Settings& settings) {
    for (const Attachment& raster : rasters) {
        std::erase_if(settings.covariates, [&](const Attachment& old) { return old.name == raster.name; });
        settings.covariates.push_back(raster);
    }
}

}  // namespace bsps::ui

#include "ui/pages/share/wording_dialogs.h"

#include <QPlainTextEdit>

#include "core/project/wording.h"
#include "core/settings/candidate_text.h"
#include "ui/widgets/panels.h"
#include "ui/widgets/path_field.h"

namespace bsps::ui {
namespace {

constexpr std::size_t most_names_offered = 300;

class TextDialog : public Dialog {
public:
    TextDialog(QWidget* parent, const Headline& start) : Dialog(parent, tr("A slide of text"), tr("Use these")) {
        QFormLayout* fields = form();
        title_ = add_row(fields, tr("Title"), new QLineEdit(qs(start.title)));
        text_ = add_row(fields, tr("Text"), new QPlainTextEdit(qs(start.caption)));
        text_->setPlaceholderText(tr("Each line is a paragraph."));
        text_->setTabChangesFocus(true);
        contents()->addLayout(fields);
        const auto check = [this] {
            allow(ok(), title_->text().trimmed().isEmpty() ? tr("Give the slide a title.") : QString());
        };
        connect(title_, &QLineEdit::textChanged, this, check);
        check();
        resize(640, 360);
    }

    Slide slide() const {
        return {Slide::own_text, {}, title_->text().toStdString(), text_->toPlainText().toStdString()};
    }

private:
    QLineEdit* title_;
    QPlainTextEdit* text_;
};

/// Each once.
std::vector<std::string> names_in_use(const Run& run, const AreaMeans* areas) {
    std::vector<std::string> names;
    const auto add = [&](const std::string& name) {
        if (!name.empty() && names.size() < most_names_offered && std::ranges::count(names, name) == 0)
            names.push_back(name);
    };
    std::ranges::for_each(run.data->names, add);
    for (const Drivers::Covariate& covariate : run.drivers.covariates) add(covariate.name);
    for (std::size_t k = 0; areas != nullptr && k < areas->areas.size(); ++k) add(areas->areas[k].name);
    for (const Drivers::Covariate& covariate : run.drivers.covariates) std::ranges::for_each(covariate.labels, add);
    return names;
}

class WordingDialog : public Dialog {
public:
    WordingDialog(QWidget* parent, const Document& document) : Dialog(parent, tr("Title and names"), tr("Use these")) {
        const Project& project = document.project();
        QFormLayout* fields = form();
        title_ = add_row(fields, tr("Title"), new QLineEdit(qs(document_title(project, *document.run()))));
        author_ = add_row(fields, tr("Author"), new QLineEdit(qs(project.author)));
        logo_ = add_path(fields, tr("Logo"), "PNG, JPEG (*.png *.jpg *.jpeg)", tr("A picture; optional"));
        logo_->setText(qs(project.logo));
        contents()->addLayout(fields);
        contents()->addWidget(
            muted(tr("How models, columns and areas are named in maps, charts and sentences. Tables that you export "
                     "keep their own names.")));
        QFormLayout* rows = form();
        for (const std::string& name : names_in_use(*document.run(), document.areas().get())) {
            auto* field = new QLineEdit(qs(prose_name(project.settings, name)));
            field->setAccessibleName(qs(name));
            rows->addRow(label(shortened(qs(name), 28)), field);
            names_.emplace_back(name, field);
        }
        contents()->addWidget(scrolling(rows), 1);
        resize(600, 480);
    }

    /// Only what was changed, so that aliases which are not shown here stay.
    void apply(Project& project) const {
        if (title_->isModified()) project.title = title_->text().toStdString();
        project.author = author_->text().toStdString();
        project.logo = logo_->text().toStdString();
        std::vector<std::string>& aliases = project.settings.aliases;
        for (const auto& [name, field] : names_) {
            const std::string text = field->text().trimmed().toStdString();
            if (text == prose_name(project.settings, name)) continue;
            std::erase_if(aliases,
                          [&, &own = name](const std::string& alias) { return split_assignment(alias).first == own; });
            if (!text.empty() && text != prose_name(project.settings, name)) aliases.push_back(assignment(name, text));
        }
    }

private:
    QLineEdit* title_;
    QLineEdit* author_;
    QLineEdit* logo_;
    std::vector<std::pair<std::string, QLineEdit*>> names_;
};

}  // namespace

std::optional<Slide> ask_text_slide(QWidget* parent, const Headline& start) {
    TextDialog dialog(parent, start);
    return dialog.exec() == QDialog::Accepted ? std::optional(dialog.slide()) : std::nullopt;
}

void edit_wording(QWidget* parent, Document& document) {
    if (!document.run()) return;
    WordingDialog dialog(parent, document);
    if (dialog.exec() == QDialog::Accepted)
        document.edit(tr("change the title and names"), [&](Project& project) { dialog.apply(project); });
}

}  // namespace bsps::ui

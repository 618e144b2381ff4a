import openpyxl
import pytest

from lotwise.reading import InputError, read


class Files:
    """Writes a test's files. Text is a CSV file; a dict of rows by sheet name is a workbook."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, name, content):
        path = self.folder / name
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            content = book
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def read(self, contents, **settings):
        return read(*(self.write(name, content) for name, content in contents.items()), **settings)

    def refusal(self, contents, **settings):
        with pytest.raises(InputError) as raised:
            self.read(contents, **settings)
        return str(raised.value)

    @staticmethod
    def demand(problem):
        return {item: row for item, row in zip(problem.items, problem.demand.tolist(), strict=True) if any(row)}

    @staticmethod
    def bom(problem):
        return {(problem.items[parent], problem.items[part]): round(count, 9) for parent, part, count in problem.bom}

    @staticmethod
    def warned(problem, *words):
        return any(all(word in warning for word in words) for warning in problem.warnings)


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)

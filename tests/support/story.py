"""The whole story in a browser, with /phone and the dossier side by side."""

from playwright.sync_api import expect

from tests.support.actors import WRONG_PIN
from tests.support.browser import PHONE


def ask_for_code(phone):
    phone.page.goto("/phone")
    phone.press("Register this device")
    phone.sees("Your registration code")
    return phone.page.locator("#registration-code").inner_text()


def tell(open_window, url):
    phone = open_window(url, viewport=PHONE, has_touch=True)
    dossier = open_window(url).sign_in("north.user")
    _register(phone, dossier)
    _log_in(phone)
    _lock_and_unlock(phone, dossier)
    _switch_off(open_window(url).sign_in("north.admin"), phone, dossier)


def _register(phone, dossier):
    code = ask_for_code(phone)
    dossier.follow("Mobile")
    dossier.enter_code("ZZZZZZZZ")
    dossier.sees("Enter Valid Registration Code")
    dossier.fill({"Registration code": code.lower()})
    dossier.press("Next")
    dossier.sees("Example app in a browser")
    dossier.name_device("Work phone", "0110")
    dossier.sees("“Work phone” is registered")
    phone.sees("Enter your PIN")

    dossier.press("Remove")
    dossier.press("Cancel")
    dossier.page.reload()
    expect(dossier.page.get_by_role("row", name="Work phone")).to_contain_text("Has a key")


def _log_in(phone):
    for digit in "0110":
        phone.button(digit).tap()
    phone.sees("Hello, North User")
    phone.press("Log out")
    phone.sees("Enter your PIN")


def _lock_and_unlock(phone, dossier):
    for said in ("3 attempts left", "2 attempts left", "1 attempt left", "This device is locked"):
        phone.page.keyboard.type(WRONG_PIN)
        phone.sees(said)
    expect(dossier.button("Unlock")).to_be_disabled()
    dossier.page.reload()
    expect(dossier.page.get_by_role("row", name="Work phone")).to_contain_text("Locked")
    dossier.press("Unlock")
    dossier.sees("is unlocked")
    phone.press("Check again")
    phone.sees("Enter your PIN")
    phone.page.keyboard.type("0110")
    phone.sees("Hello, North User")


def _switch_off(admin, phone, dossier):
    admin.follow("Setup", "Customers", "Divisions", "North")
    admin.follow("Division", "Misc Settings", "Mobile Settings")
    box = admin.field("Enable Mobile Auto Login")
    expect(box).to_be_checked()

    box.click()
    expect(admin.popup).to_contain_text("1 device will be deleted")
    admin.press("Cancel")
    expect(box).to_be_checked()

    box.click()
    admin.press("Ok")
    expect(box).not_to_be_checked()
    admin.page.reload()
    expect(box).to_be_checked()
    phone.page.reload()
    phone.sees("Enter your PIN")

    box.click()
    admin.press("Ok")
    admin.press("Save")
    admin.sees("1 device deleted")
    expect(box).not_to_be_checked()
    phone.page.reload()
    phone.sees("Register this device")
    dossier.follow("north.user")
    expect(dossier.page.get_by_role("link", name="Mobile")).to_have_count(0)

from tests.support.actors import texts


def test_the_tab_lists_and_ends_tokens_and_browsers(site):
    phone = site.registered()
    site.database.sql("DELETE FROM web_sessions")
    by_pin, by_password = phone.token(), phone.password_login()["auth-Token"]
    elsewhere, here = site.visitor("north.user"), site.visitor("north.user")
    page = here.get("/dossier/sessions")
    assert texts(page, "td.lead") == ["Password login", "Phone", "A browser", "A browser"]

    _, pin_form, browser_form = page.html.select("td form")
    site.visitor("north.user2").send(browser_form["action"])
    assert elsewhere.is_signed_in
    here.post(pin_form["action"])
    here.post(browser_form["action"])
    assert (phone.opens(by_pin), phone.opens(by_password)) == (False, True)
    assert not elsewhere.is_signed_in

    elsewhere = site.visitor("north.user")
    here.post("/dossier/sessions")
    assert not (phone.opens(by_password) or elsewhere.is_signed_in)
    assert here.is_signed_in

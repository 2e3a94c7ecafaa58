from typing import Annotated

from pydantic import Field

from mobileauth.request import Request
from mobileauth.services import registration
from mobileauth.views.api.bodies import NO_NUL, DeviceBody
from mobileauth.views.api.calls import call, calling_phone
from mobileauth.views.api.replies import Reply


class CodeBody(DeviceBody):
    deviceModel: Annotated[str, Field(max_length=200), NO_NUL] | None = Field(
        None, description="Shown to the user before they register the device."
    )


class CodeReply(Reply):
    registrationCode: str = Field(repr=False)
    expiresInSeconds: int
    registrationUrl: str = Field(repr=False, description="Opens the dossier with the code typed.")


@call("POST", "GetRegistrationCode", body=CodeBody, reply=CodeReply)
def get_registration_code(request: Request, body: CodeBody) -> CodeReply:
    """Get a code for the user's dossier. This deletes the device's existing registration."""
    work = request.work
    code = registration.issue_code(work, calling_phone(request, body), body.deviceModel or "")
    return CodeReply(
        registrationCode=code,
        expiresInSeconds=int(registration.CODE_LIFETIME.total_seconds()),
        # Browsers send a fragment to no server, so it reaches no access log and no Referer.
        registrationUrl=f"{work.settings.public_url}/register#code={code}",
    )

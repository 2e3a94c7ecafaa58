"""Tables and their constraints."""

from mobileauth.models.audit import AuditEvent
from mobileauth.models.base import Base
from mobileauth.models.counts import HeadCount, Tally
from mobileauth.models.credentials import PasswordLink, ServiceCredential, Token, WebSession
from mobileauth.models.defences import ProofHorizon, ServerKey, SpentProof, Strike
from mobileauth.models.devices import Device, RegistrationCode
from mobileauth.models.factors import AuthenticatorApp, Passkey, PendingSignIn, RecoveryCode
from mobileauth.models.mail import QueuedMail
from mobileauth.models.organisation import Customer, Division, Role, User, UserWord
from mobileauth.models.sources import ScimRecord, Source

__all__ = [
    "AuditEvent",
    "AuthenticatorApp",
    "Base",
    "Customer",
    "Device",
    "Division",
    "HeadCount",
    "Passkey",
    "PasswordLink",
    "PendingSignIn",
    "ProofHorizon",
    "QueuedMail",
    "RecoveryCode",
    "RegistrationCode",
    "Role",
    "ScimRecord",
    "ServerKey",
    "ServiceCredential",
    "Source",
    "SpentProof",
    "Strike",
    "Tally",
    "Token",
    "User",
    "UserWord",
    "WebSession",
]

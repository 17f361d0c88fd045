"""Who issues a statement: whom the flags name, or else the settings."""

from typing import Annotated

import typer

from yakkan.apps.backend import Backend
from yakkan.billing.files.statement import Issuer
from yakkan.core.messages import message

Registration = Annotated[
    str | None,
    typer.Option(
        envvar="YAKKAN_REGISTRATION",
        metavar="T…",
        help="The issuer's invoice registration number. By default, that of the settings.",
    ),
]
IssuerName = Annotated[
    str | None,
    typer.Option(
        "--issuer", envvar="YAKKAN_ISSUER", help="By default, that of the settings, or else of the terms."
    ),
]


def issuer_of(backend: Backend, registration: str | None, name: str | None) -> Issuer:
    """Gives the issuer. The settings fill in what the flags leave out, unless they are another issuer's."""
    stored = backend.customers.settings().issuer if backend.keeps_customers else None
    number = registration or (stored and stored.registration)
    if not number:
        missing = message("give it, or store issuer.registration with `yakkan settings set`")
        raise typer.BadParameter(missing, param_hint="--registration")
    issuer = Issuer.read(number, name)
    if stored is None or stored.registration not in (None, issuer.registration):
        return issuer
    return issuer._replace(name=name or stored.name, address=stored.address, phone=stored.phone)

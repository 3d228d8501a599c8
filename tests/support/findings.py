"""Picks findings out of a result file."""


def messages(result, kind, among="violations"):
    return [finding["message"] for finding in result[among] if finding["kind"] == kind]


def kinds(result, among="violations"):
    return {finding["kind"] for finding in result[among]}

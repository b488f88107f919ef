"""Backups that any later release can read, into either database.

A backup is a ZIP file: `manifest.json`, one file of JSON lines for each table, the stored files
and the secret key. Tables are read and written through the models as the manifest's migrations
left them, never through today's, so a restore rebuilds that schema and then migrates it forward.
"""

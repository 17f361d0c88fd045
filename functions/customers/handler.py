from yakkan.platform.http.handler import HttpHandler

handler = HttpHandler()
